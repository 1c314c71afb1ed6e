module github.com/hoare-imp/hoare

go 1.26.0

require (
	github.com/agnivade/levenshtein v1.2.1
	github.com/mattn/go-runewidth v0.0.33
	golang.org/x/text v0.45.0
)

require github.com/clipperhouse/uax29/v2 v2.2.0 // indirect
