# The command and its relatives.
