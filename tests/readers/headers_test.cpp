// What a header's names decide: the ends, the weight and the sides.
#include "readers/reading.hpp"

namespace matchstream::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

const ReadOptions kWeighted{.weight_use = WeightUse::gains};

TEST(Headers, NameTheEnds) {
  check_files({
      {"t node1 node2\n0 5 6\n1 6 7\n", "5~6 6~7"},
      {"x_l,x_r\nann,bo\n", "ann~bo"},
      {"score,rec_l,rec_r\n0.5,5,6\n", "5~6=0.5"},
      {"p,source_dataset_l,source_dataset_r,uid_l,uid_r,city_l,city_r\n0.5,x,x,5,6,Rome,Oslo\n", "5~6"},
      {":TYPE,:END_ID,:START_ID,cost:double\nROAD,6,5,2\n", "5~6=2"},
      {"id_1,name_1,id_2,name_2\n5,Ann,6,Bo\n", "5~6"},
      {"trip_id,start_time,end_time,start_station_id,end_station_id\n1,10,20,5,6\n", "5~6"},
      {"gene1,gene2,start,end\na,b,100,200\n", "a~b"},
      {"id,a,b\n1,5,6\n2,6,7\n", "5~6 6~7"},
      {"timestamp,caller,callee\n100,5,6\n", "5~6"},
      {"similarity,first,second\n0.5,a,b\n", "a~b=0.5"},
      {",0,1,2\n0,5,6,0.5\n1,6,7,2\n", "5~6=0.5 6~7=2"},
      {"id,gene_a,gene_b,symbol_a,symbol_b\n1,5,6,x,y\n", "5~6"},
      {"row,user1,user2,item1,item2\n1,5,6,7,8\n", "!--columns 2,3 ('user1', 'user2') or 4,5 ('item1', 'item2')"},
      {"id,user_id,item_id,store_id\n1,5,6,7\n2,5,6,8\n", "!leaves the ends open"},
      {"index,foo,bar\n1,5,6\n2,7,8\n", "!leaves the ends open"},
      {"q,q1,q2\n1,5,6\n2,7,8\n", "!leaves the ends open"},
      {"time,foo,bar\n1,5,6\n2,7,8\n", "!--columns 1,2 ('time', 'foo') or 2,3"},
  });
}

TEST(Headers, LeaveTheFirstTwoColumnsWhereTheyAreTheEnds) {
  check_files({
      {"id,parent_id,owner_id\n2,1,9\n3,1,9\n", "2~1 3~1"},
      {"id,mate,km\n1,2,9\n2,3,8\n", "1~2=9 2~3=8"},
      {"_c0,_c1,_c2\n1,2,5\n", "1~2=5"},
      {"origin,dest,passengers\n1,2,5\n", "1~2=5"},
      {"day,nurse,cost\n1,ann,3\n", "1~ann=3"},
      {"who,whom,x,y\na,b,1,2\n", "a~b=1"},
      {"who,whom,team_a,team_b\n1,2,x,y\n2,3,x,y\n", "1~2 2~3"},
      {"source,target,source_name,target_name\n1,2,a,b\n", "1~2"},
  });
}

TEST(Headers, NameTheWeight) {
  check_files({
      {"from,to,createdAt,Amount\n1,2,1600000000,7\n", "1~2=7"},
      {"from,to,timestamp\n1,2,1600000000\n", "1~2"},
      {"from,to,edge_id\n1,2,77\n", "1~2"},
      {"from,to,rating_date,user_rating\n1,2,20200101,4\n", "1~2=4"},
      {"from,to,travel_time\n1,2,35\n", "1~2=35"},
      {"from,to,price\n1,2,$5\n", "!g.txt:2: the weight '$5'", kWeighted},
      {"time,node1,node2,cost\n", ""},
      {"from,to,score,weight\n1,2,3,4\n", "1~2=4", kWeighted},
      {"from,to,score,cost\n1,2,3,4\n", "!--columns 1,2,3 ('from', 'to', 'score') or 1,2,4", kWeighted},
      {"from,to,score,cost\n1,2,3,4\n", "1~2=3"},
      {"from,to,type,score\n1,2,x,4\n2,3,x,\n", "1~2 2~3", {.weight_use = WeightUse::none}},
  });
  EXPECT_THAT(notes_on("from,to,year\n1,2,1999\n", kWeighted), HasSubstr("1,2,3 ('from', 'to', 'year')"));
  EXPECT_THAT(notes_on("a b {'cost': 2}\n", kWeighted), HasSubstr("1,2,'cost'"));
  EXPECT_THAT(notes_on("1 2\n", kWeighted), HasSubstr("No weights"));
  EXPECT_THAT(notes_on("1 2 3\n", kWeighted) + notes_on("1 2\n"), Not(HasSubstr("No weights")));
  const TempDir folder;
  EXPECT_THAT(read_input(folder.write("g", "cost,u,v\n3,1,2\n")).readings[0].column_names,
              ::testing::ElementsAre("u", "v", "cost"));
}

TEST(Headers, MayBeComments) {
  check_files({
      {"# from to time weight\n1 2 900 5\n", "1~2=5"},
      {"# A graph\n% columns: time, src, dst\n# Nodes: 2\n9 1 2\n", "1~2"},
      {"#Interaction ID\tInteractor A\tInteractor B\n101\t1\t2\n", "1~2"},
      {"# p\tq\tr\n1\t2\t3\n", "3~1", {.columns = {"r", "p"}}},
      {"# FromNodeId ToNodeId\n1 2\n3 4\n", "1~2 3~4", {.header = true}},
      {"#left side,right side\na,b\nb,c\n", "a~b b~c", {.header = true}},
      {"# from to\n4 3\n1 2\n2 3\n3 4\n", "1~2 2~3 3~4", {.header = true}},
      {"# my graph\nfoo bar\na b\n", "a~b", {.header = true}},
      {"# note\n7\n", "!:2: expected two vertices"},
      {"# weight of edges\n1 2 3\n", "1~2=3"},
      {"# from to time\n1 2 3\n", "1~2=3", {.header = false}},
  });
}

TEST(Headers, TwoWordsThatMayBeEitherStop) {
  check_files({
      {"giver,taker\nu1,u2\nu3,u4\n",
       "!g.txt:1: 'giver' and 'taker' may name the columns or be an edge; give --header"},
      {"giver,taker\nAnn,Bo\nCy,Dee\n", "!--header or --no-header"},
      {"student,supervisor\nann,bo\ncy,dee\n", "!--header or --no-header"},
      {"giver,taker\nu1,u2\nu3,u4\n", "u1~u2 u3~u4", {.header = true}},
      {"node_abc node_def\nnode_ghi node_jk\nnode_lm node_no\n", "node_abc~node_def node_ghi~node_jk node_lm~node_no"},
      {"Yale University,Art School\nMIT,Caltech\nETH,Oxford\n", "Yale University~Art School MIT~Caltech ETH~Oxford"},
      {"ann,bob\ncyd,dee\neve,fay\n", "ann~bob cyd~dee eve~fay"},
      {"root,admin\nadmin,u2\nu3,u4\n", "root~admin admin~u2 u3~u4"},
  });
}

TEST(Headers, TwoKindsOfThingAreTwoSides) {
  check_files({
      {"userId,movieId\n1,1\n", "1|1"},
      {"# user item rating\n1 1 5\n", "1|1=5"},
      {"n,customer_id,product_id\n7,1,1\n", "1|1", {.columns = {"2", "3"}}},
      {":START_ID(Foo),:END_ID(Bar)\n1,1\n", "1|1"},
      {"userId,movieId\n1,1\n", "1~1", {.no_bipartite = true}},
      {"% bip unweighted\n1 2\n", "1~2", {.no_bipartite = true}},
      {"%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n", "1~3", {.no_bipartite = true}},
  });
  for (const std::string header : {"follower,followee", "from,to", "user_id,friend_id", "paper,cited_paper",
                                   "user1,user2", ":START_ID(Foo),:END_ID(Foo)", "employee_id,manager_id"}) {
    check_files({{header + "\n1,2\n", "1~2"}});
    EXPECT_EQ(notes_on(header + "\n1,2\n"), "") << header;
  }
  for (const std::string header : {"id_l,id_r", "row,col", "buyer,seller", "foo_id,bar_id", "left,right"}) {
    check_files({{header + "\n1,2\n", "1~2"}});
    EXPECT_THAT(notes_on(header + "\n1,2\n"), HasSubstr("give --bipartite")) << header;
  }
  const TempDir folder;
  const auto named = folder.write("a", "user,item\n1,1\n");
  const auto bare = folder.write("b", "2,3\n");
  EXPECT_EQ(outcome_of(std::vector{named, bare}), "1|1 2|3");
  EXPECT_EQ(outcome_of(std::vector{bare, named}), "2~3 1~1");
  EXPECT_THROW(read_input({named, {.bipartite = true, .no_bipartite = true}}), UsageError);
}

}  // namespace
}  // namespace matchstream::testing
