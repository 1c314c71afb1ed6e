package source

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Rewrite replaces the text of the file at path, whose bytes were read as original.
// The file keeps its [Style] and its mode, and a symbolic link stays one. Whatever
// happens, the file holds either the old text or the new. Rewrite refuses a file that
// is read-only or no longer holds original.
func Rewrite(path string, original []byte, text string) error {
	_, style, err := Decode(original)
	if err != nil {
		return err
	}
	data := style.Encode(text)
	if bytes.Equal(data, original) {
		return nil
	}
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	info, err := os.Stat(target)
	switch {
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return errors.New("it is not a regular file")
	case info.Mode().Perm()&0o222 == 0:
		return errors.New("it is read-only")
	}
	current, err := os.ReadFile(target)
	if err != nil {
		return err
	}
	if !bytes.Equal(current, original) {
		return errors.New("it has changed since it was read")
	}
	return replace(target, data, info.Mode())
}

// replace writes data beside path and then renames it into place.
func replace(path string, data []byte, mode fs.FileMode) error {
	temp, err := os.CreateTemp(filepath.Dir(path), ".hoare-*")
	if err != nil {
		return err
	}
	_, err = temp.Write(data)
	if err = errors.Join(err, temp.Chmod(mode), temp.Sync(), temp.Close()); err == nil {
		err = os.Rename(temp.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(temp.Name()))
	}
	return nil
}
