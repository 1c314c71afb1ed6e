// Package proofs holds annotated programs to read and learn from. README.md is their index.
package proofs

import (
	"embed"
	"io/fs"
)

//go:embed README.md */*.imp
var files embed.FS

// Files holds the index, "README.md", and each program as "theme/name.imp". A program
// starts with a comment that explains it. Those of the theme "wrong" do not verify.
var Files fs.FS = files
