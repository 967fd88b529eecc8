package report

// ComparisonNames lists the tables of ComparisonTables.
var ComparisonNames = []string{"friedman", "ranks", "pairs"}
