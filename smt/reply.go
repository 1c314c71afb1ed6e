package smt

import (
	"bufio"
	"errors"
	"io"
	"math/big"
	"strings"
	"unicode"
)

// Limits on one reply, so that a solver that babbles cannot exhaust memory or the stack.
const (
	maxReplyBytes = 64 << 20
	maxReplyDepth = 10_000
)

var errMalformed = errors.New("its answer is not SMT-LIB")

// A reply is an S-expression from the solver: an atom, or else a list.
type reply struct {
	atom string // a string literal or quoted symbol comes without its quotes
	list []reply
}

func (r reply) String() string {
	if r.list == nil {
		return r.atom
	}
	parts := make([]string, len(r.list))
	for i, item := range r.list {
		parts[i] = item.String()
	}
	return "(" + strings.Join(parts, " ") + ")"
}

// is reports whether r is the list (head x), and returns x.
func (r reply) is(head string) (reply, bool) {
	if len(r.list) == 2 && r.list[0].atom == head {
		return r.list[1], true
	}
	return reply{}, false
}

// integer reads a numeral or the negation of one.
func (r reply) integer() (*big.Int, bool) {
	inner, negative := r.is("-")
	if negative {
		r = inner
	}
	n, ok := new(big.Int).SetString(r.atom, 10)
	if ok && negative {
		n.Neg(n)
	}
	return n, ok
}

// readReply reads the next S-expression. It returns io.EOF if the input ends first.
func readReply(in *bufio.Reader) (reply, error) {
	r := replyReader{in: in, left: maxReplyBytes}
	item, closing, err := r.read(0)
	if closing {
		err = errMalformed
	}
	return item, err
}

type replyReader struct {
	in   *bufio.Reader
	left int
}

func (r *replyReader) next() (byte, error) {
	if r.left--; r.left < 0 {
		return 0, errMalformed
	}
	return r.in.ReadByte()
}

// read reads an S-expression or a closing parenthesis.
func (r *replyReader) read(depth int) (item reply, closing bool, err error) {
	c, err := r.next()
	for err == nil && unicode.IsSpace(rune(c)) {
		c, err = r.next()
	}
	switch {
	case err != nil:
	case c == ')':
		closing = true
	case c == '(':
		item.list, err = r.items(depth + 1)
	case c == '"' || c == '|':
		item.atom, err = r.quoted(c)
	default:
		item.atom, err = r.word(c)
	}
	return item, closing, err
}

func (r *replyReader) items(depth int) ([]reply, error) {
	if depth > maxReplyDepth {
		return nil, errMalformed
	}
	items := []reply{}
	for {
		item, closing, err := r.read(depth)
		if closing || err != nil {
			return items, err
		}
		items = append(items, item)
	}
}

func (r *replyReader) quoted(quote byte) (string, error) {
	var text strings.Builder
	for {
		c, err := r.next()
		if c == quote || err != nil {
			return text.String(), err
		}
		text.WriteByte(c)
	}
}

func (r *replyReader) word(c byte) (string, error) {
	var text strings.Builder
	for {
		text.WriteByte(c)
		var err error
		switch c, err = r.next(); {
		case errors.Is(err, io.EOF):
			return text.String(), nil
		case err != nil:
			return "", err
		case c == '(' || c == ')' || unicode.IsSpace(rune(c)):
			return text.String(), r.in.UnreadByte()
		}
	}
}
