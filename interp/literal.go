package interp

import (
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/hoare-imp/hoare/internal/integer"
	"github.com/hoare-imp/hoare/syntax"
)

// ParseValue reads a literal: -3, true, [1, 2, 3] or {0: 5, 2: 7, _: 0}. A map with no
// "_" is 0 elsewhere. Unless t is empty, the value is then converted by [Value.As].
func ParseValue(text string, t syntax.Type) (Value, error) {
	v, err := parseLiteral(strings.TrimSpace(text))
	if err != nil || t == "" {
		return v, err
	}
	return v.As(t)
}

// As returns v as a value of type t. The integers 1 and 0 stand for true and false, and
// an array for the map that has its elements from key 0 on, and 0 elsewhere.
func (v Value) As(t syntax.Type) (Value, error) {
	switch n, small := v.Int64(); {
	case v.Type() == t:
		return v, nil
	case t == syntax.Bool && small && (n == 0 || n == 1):
		return Bool(n == 1), nil
	case t == syntax.Map && v.kind == arrayKind:
		entries := make([]Entry, v.Len())
		for i, e := range v.Elements() {
			entries[i] = Entry{Int(int64(i)), e}
		}
		return Map(Int(0), entries...), nil
	}
	wanted := map[syntax.Type]string{
		syntax.Int: "an integer", syntax.Bool: "true or false", syntax.Unit: "skip",
		syntax.Array: "an array such as [1, 2, 3]", syntax.Map: "a map such as {0: 5, 2: 7, _: 0}",
	}
	return Value{}, fmt.Errorf("expected %s, found %s", wanted[t], v.Brief(40))
}

func parseLiteral(text string) (Value, error) {
	switch {
	case strings.EqualFold(text, "true"), strings.EqualFold(text, "false"):
		return Bool(strings.EqualFold(text, "true")), nil
	case strings.HasPrefix(text, "["):
		return parseArray(text)
	case strings.HasPrefix(text, "{"):
		return parseMap(text)
	}
	return parseInteger(text)
}

func parseInteger(text string) (Value, error) {
	text = strings.Replace(strings.TrimSpace(text), "−", "-", 1)
	if text == "" {
		return Value{}, errors.New("a value is missing")
	}
	if len(text) > integer.MaxBits*3/10 {
		return Value{}, ErrTooLarge
	}
	n, ok := new(big.Int).SetString(text, 10)
	if !ok {
		return Value{}, fmt.Errorf("%q is not a literal such as -3, true, [1, 2] or {0: 5, _: 0}", abridge(text))
	}
	return BigInt(n), nil
}

// items splits what stands between an opening bracket and its closing one.
func items(text, closing string) ([]string, error) {
	inside, closed := strings.CutSuffix(text[1:], closing)
	switch {
	case !closed:
		return nil, fmt.Errorf("%q does not end in %q", abridge(text), closing)
	case strings.TrimSpace(inside) == "":
		return nil, nil
	case strings.Count(inside, ",") >= maxLength:
		return nil, errTooLong
	}
	return strings.Split(inside, ","), nil
}

func parseArray(text string) (Value, error) {
	parts, err := items(text, "]")
	if err != nil {
		return Value{}, err
	}
	elements := make([]Value, len(parts))
	for i, part := range parts {
		if elements[i], err = parseInteger(part); err != nil {
			return Value{}, fmt.Errorf("element %d of the array is not an integer: %q", i, abridge(strings.TrimSpace(part)))
		}
	}
	return Array(elements...), nil
}

func parseMap(text string) (Value, error) {
	parts, err := items(text, "}")
	if err != nil {
		return Value{}, err
	}
	otherwise, seen := Int(0), map[string]bool{}
	var entries []Entry
	for _, part := range parts {
		keyText, valueText, _ := strings.Cut(part, ":")
		key, keyErr := parseInteger(keyText)
		value, valueErr := parseInteger(valueText)
		name := strings.TrimSpace(keyText)
		switch {
		case valueErr != nil, keyErr != nil && name != "_":
			return Value{}, fmt.Errorf("%q is not a map's entry, such as 2: 7 or _: 0", abridge(strings.TrimSpace(part)))
		case keyErr != nil:
			otherwise = value
		default:
			name = key.String()
			entries = append(entries, Entry{key, value})
		}
		if seen[name] {
			return Value{}, fmt.Errorf("the map has two entries for %s", abridge(name))
		}
		seen[name] = true
	}
	return Map(otherwise, entries...), nil
}

func abridge(text string) string {
	if runes := []rune(text); len(runes) > 40 {
		return string(runes[:37]) + "..."
	}
	return text
}
