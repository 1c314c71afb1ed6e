package prooftree

import (
	"bufio"
	"fmt"
	"io"
	"strings"
)

// A Page is a shape of paper.
type Page struct {
	orientation   string
	columns, rows int // how much text of average width it holds
}

// The shapes of paper: upright for programs, on its side for trees and transitions.
var (
	Portrait  = Page{"portrait", 108, 44}
	Landscape = Page{"landscape", 165, 28}
)

// preamble defines \fit, which shrinks what would be wider than its first argument, and
// \infer{rule}{premises}{conclusion}.
const preamble = `\documentclass{article}
\usepackage[a4paper,%s,margin=15mm,includefoot]{geometry}
\usepackage{amsmath,amssymb,graphicx}
\setlength{\parindent}{0pt}
\setlength{\parskip}{2pt}
\raggedright
\raggedbottom
\newsavebox{\fitbox}
\newcommand{\fit}[2]{\sbox{\fitbox}{#2}%%
  \ifdim\wd\fitbox>\dimexpr#1\relax\resizebox{\dimexpr#1\relax}{!}{\usebox{\fitbox}}\else\usebox{\fitbox}\fi}
\newcommand{\judgement}[1]{\hbox{\strut$#1$}}
\newcommand{\lines}[1]{\vbox{#1}}
\newcommand{\infer}[3]{\hbox{\vbox{\offinterlineskip\halign{\hfil##\hfil\cr
  #2\cr\noalign{\kern1pt\hrule\kern2pt}\setbox0=#3\xdef\barheight{\the\ht0}\box0\cr}}%%
  \raise\barheight\hbox{\,\footnotesize\textsf{#1}}}}
\begin{document}
`

// A Document writes a LaTeX file that pdflatex compiles with only its required packages.
// It streams, and breaks lines itself, so that no box is ever much larger than the page.
type Document struct {
	out        *bufio.Writer
	page       Page
	parts      parts
	judgements int // how many have been named for being too long
}

// NewDocument starts a document on w.
func NewDocument(w io.Writer, page Page) *Document {
	d := &Document{out: bufio.NewWriter(w), page: page}
	d.printf(preamble, page.orientation)
	return d
}

func (d *Document) printf(format string, args ...any) {
	_, _ = fmt.Fprintf(d.out, format, args...) // Close reports the error
}

// Heading starts a section. As in a paragraph, backquotes enclose program text.
func (d *Document) Heading(text string) {
	d.printf("\\subsection*{%s}\n", prose(text))
}

// Paragraph adds plain words, in which backquotes enclose program text.
func (d *Document) Paragraph(text string) {
	d.printf("\\par\\medskip\n")
	open := false // inside backquotes
	for _, line := range wrap(text, d.page.columns/2) {
		if open {
			line = "`" + line
		}
		open = strings.Count(line, "`")%2 == 1
		d.printf("%s\n", prose(line))
	}
	d.printf("\\par\\medskip\n")
}

// Line adds a line of program text, indented by its leading spaces, with a remark at the
// right margin. The remark is in plain words and may be empty.
func (d *Document) Line(text, remark string) {
	trimmed := strings.TrimLeft(text, " ")
	indent := min(len(text)-len(trimmed), d.page.columns/2)
	room := 0
	for i, line := range wrap(trimmed, d.page.columns-indent-4) {
		if i == 1 {
			indent += 4
		}
		d.printf("\\par\\hspace*{%dpt}\\fit{\\linewidth-%[1]dpt}{$%s\\strut$}\n", 5*indent, Math(line))
		room = d.page.columns - indent - length(line)
	}
	if remark == "" {
		return
	}
	for i, line := range wrap(remark, d.page.columns) {
		if i > 0 || length(line)*3/4 > room {
			d.printf("\\par\\nopagebreak")
		}
		d.printf("\\hspace*{\\fill}\\hspace*{0pt plus 1filll}{\\footnotesize\\textsf{%s}}\n", prose(line))
	}
}

// Close ends the document and reports the first error in writing it.
func (d *Document) Close() error {
	d.printf("\\end{document}\n")
	return d.out.Flush()
}

// length estimates the width of typeset text, in columns.
func length(text string) int {
	n := 0
	for _, r := range text {
		n += runeLength(r)
	}
	return n
}

func runeLength(r rune) int {
	if _, ok := lookUp(r); ok || r < 0x180 { // Latin ends here
		return 1
	}
	return len("[U+0000]")
}

// wrap breaks text into lines of at most the given length, at spaces where it can.
func wrap(text string, columns int) []string {
	var lines []string
	start, space, used := 0, 0, 0
	for i, r := range text {
		if r == ' ' {
			space = i
		}
		if used += runeLength(r); used <= columns {
			continue
		}
		end, next := i, i
		if space > start {
			end, next = space, space+1
		}
		lines = append(lines, text[start:end])
		start, used = next, 0
		if next <= i {
			used = length(text[next:i]) + runeLength(r)
		}
	}
	return append(lines, text[start:])
}
