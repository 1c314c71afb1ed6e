package lsp

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"go.lsp.dev/protocol"

	"github.com/hoare-imp/hoare/verify"
)

// A duration is written as on the command line.
type duration time.Duration

func (d *duration) UnmarshalText(text []byte) error {
	parsed, err := time.ParseDuration(string(text))
	if err != nil || parsed <= 0 {
		return errors.New("not a duration")
	}
	*d = duration(parsed)
	return nil
}

// A setting is a place in the options, and what it takes.
type setting struct {
	place any
	takes string
}

// settings are named after the flags of hoare verify. The solver is not among them, so that
// a folder's settings cannot start a program. The checker judges the choices of language.
func settings(o *verify.Options) map[string]setting {
	const truth, word = "true or false", "a string"
	return map[string]setting{
		"total":        {&o.Total, truth},
		"strict":       {&o.Strict, truth},
		"noInfer":      {&o.NoInfer, truth},
		"timeout":      {(*duration)(&o.Timeout), `a duration such as "10s"`},
		"dialect":      {&o.Language.Dialect, word},
		"uninit":       {&o.Language.Uninit, word},
		"order":        {&o.Language.Order, word},
		"assignResult": {&o.Language.AssignResult, word},
		"fixedStore":   {&o.Language.FixedStore, truth},
		"bits":         {&o.Language.Bits, "a whole number"},
		"overflow":     {&o.Language.Overflow, word},
	}
}

// configured returns options with the client's settings applied, which may stand alone or
// under "hoare". It tells the user of each one that it cannot apply.
func (s *server) configured(options verify.Options, raw json.RawMessage) verify.Options {
	var given map[string]json.RawMessage
	if err := json.Unmarshal(raw, &given); err != nil && !isEmpty(raw) {
		s.tell(protocol.MessageTypeWarning, "the settings are ignored, since they are not a JSON object")
	}
	if section, ok := given["hoare"]; ok {
		return s.configured(options, section)
	}
	known := settings(&options)
	for _, name := range slices.Sorted(maps.Keys(given)) {
		value := given[name]
		switch setting, ok := known[name]; {
		case !ok && bytes.HasPrefix(value, []byte("{")): // another program's section
		case !ok:
			s.tell(protocol.MessageTypeWarning, fmt.Sprintf("there is no setting %q", name))
		case json.Unmarshal(value, setting.place) != nil:
			s.tell(protocol.MessageTypeWarning, fmt.Sprintf("the setting %q is ignored, since it must be %s", name, setting.takes))
		}
	}
	return options
}

// isEmpty holds of absent settings, and of an empty table as Lua may encode it.
func isEmpty(raw json.RawMessage) bool { return len(raw) == 0 || string(raw) == "[]" }

func (s *server) didChangeConfiguration(ctx context.Context, raw []byte) error {
	var params struct{ Settings json.RawMessage }
	if err := json.Unmarshal(raw, &params); err != nil {
		return err
	}
	options := s.configured(s.initial, params.Settings)
	if options == s.options {
		return nil
	}
	s.options = options
	for _, name := range slices.Sorted(maps.Keys(s.documents)) {
		d := s.documents[name]
		s.update(ctx, name, d.version, d.text, 0)
	}
	return nil
}
