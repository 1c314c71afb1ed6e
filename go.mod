module github.com/hoare-imp/hoare

go 1.26.0
