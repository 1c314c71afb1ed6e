package syntax

// A Notation is a way to spell programs. The zero Notation is the imp dialect in ASCII.
type Notation struct {
	Dialect  Dialect
	Spelling map[Op]string // operators that are not spelt in the plain way
}
