// Package watch does work again whenever programs change on disk.
//
// It watches directories, never files: many editors save by writing a new file and renaming
// it, which would end a watch on the old one. A change cancels the work under way at once.
// The next round starts when the changes have paused and the cancelled work has returned,
// and renews the watches first, so that nothing it reads can change unnoticed.
package watch

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"
)

// pause is how long the files must be left alone before a round starts.
const pause = 80 * time.Millisecond

// Run calls work, and again after each change to one of the paths or to a *.imp file under
// one that is a directory. The paths need not exist. Calls never overlap, and none outlives
// Run, which returns the error of ctx unless watching fails.
func Run(ctx context.Context, paths []string, work func(context.Context)) error {
	notifier, err := fsnotify.NewWatcher()
	if err != nil {
		return fmt.Errorf("cannot watch files: %w", err)
	}
	defer notifier.Close()
	w := &watcher{Watcher: notifier, paths: paths}
	for {
		if err := w.renew(); err != nil {
			return err
		}
		round, cancel := context.WithCancel(ctx)
		var working sync.WaitGroup
		working.Go(func() { work(round) })
		err := w.await(ctx, cancel)
		cancel()
		if working.Wait(); err != nil {
			return err
		}
	}
}

type watcher struct {
	*fsnotify.Watcher
	paths []string

	ways  map[string]bool // the paths, what they link to, and the directories that lead to either
	trees map[string]bool // the directories whose programs are wanted
}

// await returns when something has changed and then nothing has for a while.
func (w *watcher) await(ctx context.Context, changed func()) error {
	var quiet <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-quiet:
			return nil
		case err := <-w.Errors:
			if !errors.Is(err, fsnotify.ErrEventOverflow) { // then anything may have changed
				return fmt.Errorf("cannot watch files: %w", err)
			}
		case event := <-w.Events:
			if event.Op == fsnotify.Chmod || !w.matters(filepath.Clean(event.Name)) {
				continue
			}
		}
		changed()
		quiet = time.After(pause)
	}
}

func (w *watcher) matters(path string) bool {
	if w.ways[path] || w.trees[path] {
		return true
	}
	if !w.trees[filepath.Dir(path)] || hidden(path) {
		return false
	}
	info, err := os.Stat(path)
	return filepath.Ext(path) == ".imp" || err == nil && info.IsDir()
}

func hidden(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }

// renew watches the directories as they are now. All are known by their real paths, since
// one directory can be watched under only one name.
func (w *watcher) renew() error {
	w.ways, w.trees = map[string]bool{}, map[string]bool{}
	for _, path := range w.paths {
		target, err := w.follow(path)
		if err != nil {
			return err
		}
		err = filepath.WalkDir(target, func(path string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil: // the work will meet it too, and tell
			case entry.IsDir() && path != target && hidden(path):
				return filepath.SkipDir
			case entry.IsDir():
				w.trees[path] = true
				return w.add(path)
			case entry.Type()&fs.ModeSymlink != 0 && filepath.Ext(path) == ".imp":
				_, err = w.follow(path)
				return err
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// follow watches for a path to appear, change or go, and returns what it links to.
func (w *watcher) follow(path string) (target string, err error) {
	if path, err = filepath.Abs(path); err != nil {
		return "", err
	}
	if target, err = filepath.EvalSymlinks(path); err != nil {
		target = path
	}
	for _, way := range slices.Compact([]string{path, target}) {
		// Of a path that does not exist, the first part that is missing.
		dir, missing := filepath.EvalSymlinks(filepath.Dir(way))
		for ; missing != nil && way != filepath.Dir(way); dir, missing = filepath.EvalSymlinks(filepath.Dir(way)) {
			way = filepath.Dir(way)
		}
		w.ways[dir], w.ways[filepath.Join(dir, filepath.Base(way))] = true, true
		if err := w.add(dir); err != nil {
			return "", err
		}
	}
	return target, nil
}

func (w *watcher) add(dir string) error {
	if err := w.Add(dir); err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("cannot watch %s: %w", dir, err)
	}
	return nil
}
