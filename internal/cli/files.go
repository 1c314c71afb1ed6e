package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/hoare-imp/hoare/internal/parse"
	"github.com/hoare-imp/hoare/syntax"
	"github.com/hoare-imp/hoare/syntax/check"
)

const stdinName = "-"

// read returns the bytes of the file at path, or of standard input. It gives up when ctx
// is done, since a terminal or a pipe may keep it waiting for ever.
func (e *env) read(ctx context.Context, path string) ([]byte, error) {
	if path == stdinName {
		e.screen.pause(true)
		defer e.screen.pause(false)
	}
	type result struct {
		src []byte
		err error
	}
	done := make(chan result, 1)
	go func() {
		src, err := e.readBounded(path)
		done <- result{src, err}
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case r := <-done:
		if r.err != nil {
			return nil, unreadable(path, r.err)
		}
		return r.src, nil
	}
}

func (e *env) readBounded(path string) ([]byte, error) {
	from := e.stdin
	if path != stdinName {
		f, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer f.Close()
		from = f
	}
	src, err := io.ReadAll(io.LimitReader(from, parse.MaxSize+1))
	if len(src) > parse.MaxSize {
		return nil, fmt.Errorf("it is larger than %d MiB, the limit for a program", parse.MaxSize>>20)
	}
	return src, err
}

func unreadable(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if _, statErr := os.Stat(path + ".imp"); statErr == nil && errors.Is(err, fs.ErrNotExist) {
		return usagef("cannot read %[1]s: %[2]w\ndid you mean %[1]s.imp?", path, err)
	}
	return usagef("cannot read %s: %w", path, err)
}

// load reads and checks the program at path, and reports its warnings. The error is
// ready for [env.fail].
func (e *env) load(ctx context.Context, path string, lang syntax.Language) (*syntax.Program, error) {
	src, err := e.read(ctx, path)
	if err != nil {
		return nil, err
	}
	return e.check(path, src, lang)
}

// check is [env.load] for a file that has been read.
func (e *env) check(path string, src []byte, lang syntax.Language) (*syntax.Program, error) {
	program, err := check.Source(path, src, lang)
	if err != nil {
		return nil, err
	}
	fmt.Fprint(e.stderr, e.errStyle.Diagnostics(program.File, program.Text, program.Warnings...))
	return program, nil
}

// A file is a path to work on or, with an error, a directory that gave none.
type file struct {
	path string
	err  error
}

// expand replaces each directory among args by the *.imp files under it, sorted. Hidden
// files and directories inside it are passed over.
func expand(ctx context.Context, args []string) []file {
	var files []file
	for i, arg := range args {
		if arg == stdinName && slices.Contains(args[:i], stdinName) {
			files = append(files, file{arg, usagef("standard input can be read only once")})
		} else if info, err := os.Stat(arg); arg != stdinName && err == nil && info.IsDir() {
			files = append(files, programsUnder(ctx, arg)...)
		} else {
			files = append(files, file{path: arg})
		}
	}
	return files
}

func programsUnder(ctx context.Context, dir string) []file {
	var files []file
	root := dir + string(filepath.Separator) // so that a link to a directory is followed
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		hidden := path != root && strings.HasPrefix(entry.Name(), ".")
		switch {
		case err != nil:
			files = append(files, file{path, unreadable(path, err)})
		case hidden && entry.IsDir():
			return filepath.SkipDir
		case !hidden && !entry.IsDir() && filepath.Ext(path) == ".imp":
			files = append(files, file{path, irregular(path)})
		}
		return ctx.Err()
	})
	if err == nil && len(files) == 0 {
		err = usagef("there are no .imp files under %s", dir)
	}
	if err != nil {
		return []file{{dir, err}}
	}
	return files
}

// irregular refuses a pipe or a device that nobody has named, since it may never end.
func irregular(path string) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return usagef("cannot read %s: it is not a regular file", path)
	}
	return nil
}

// eachFile calls do for one file after another, showing progress as "verb path", and
// returns each one's status. Neither a bad file nor a panic stops the others; Ctrl-C does.
func (e *env) eachFile(ctx context.Context, verb string, files []file, do func(path string) status) []status {
	var current atomic.Int64
	defer e.progress(func() string {
		i := current.Load()
		if len(files) == 1 {
			return verb + " " + files[i].path
		}
		return fmt.Sprintf("%s %s (%d of %d)", verb, files[i].path, i+1, len(files))
	})()

	one := func(f file) (s status) {
		defer func() {
			if r := recover(); r != nil {
				s = e.fail(fault(f.path+": ", r))
			}
		}()
		if f.err != nil {
			return e.fail(f.err)
		}
		return do(f.path)
	}
	var statuses []status
	for i, f := range files {
		if ctx.Err() != nil {
			return append(statuses, statusInterrupted)
		}
		current.Store(int64(i))
		statuses = append(statuses, one(f))
	}
	return statuses
}
