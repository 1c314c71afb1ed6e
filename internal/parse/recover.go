package parse

// These functions move past the remains of a construct that has had an error, so that
// one mistake gives one message.

// skipStatement stops at a semicolon, a closer, or a line that does not go on with an
// expression. It reads the bodies that it meets, lest their closers seem to be strays.
func (p *parser) skipStatement() {
	for depth := 0; !p.at(tEOF); {
		switch k := p.tok.kind; {
		case (k == tDo || k == tThen) && !p.peek(1).kind.isInfix() && p.peek(1).kind != tBecomes:
			p.skipBody()
			continue
		case k == tLBrace && !p.tok.first && (p.peek(1).first || p.holdsStatements()):
			p.skipBraces()
			continue
		case p.tok.first && !k.isInfix() && !k.continuesHeader():
			return
		case k == tLParen || k == tLBracket:
			depth++
		case depth > 0 && (k == tRParen || k == tRBracket):
			depth--
		case depth == 0 && (k == tSemicolon || k != tEnd && k != tDone && p.atSequenceEnd()):
			return
		}
		p.next()
	}
}

// skipBody reads a "do" or "then" whose start was lost, and what belongs to it.
func (p *parser) skipBody() {
	opener := p.next()
	outer := p.enter()
	defer p.leave(outer)
	if !p.hasClosers() {
		for p.tok.line == opener.line && !p.at(tLParen) && !p.at(tSemicolon) && !p.atSequenceEnd() {
			p.next()
		}
		return
	}
	closer := tOd
	if opener.kind == tThen {
		closer = tElse
	}
	for p.sequence(closer); closer == tElse && p.closerAt() == tElse; p.sequence(closer) {
		if p.next().kind == tElif {
			p.skipHeader()
			p.accept(tThen)
		}
	}
	if closes(p.closerAt(), closer) {
		p.next()
	}
}

// skipHeader stops at the next clause, or where the body seems to start.
func (p *parser) skipHeader() {
	for !p.at(tEOF) && !p.at(tNoteEnd) && !p.tok.kind.continuesHeader() && !p.at(tLBrace) && (!p.tok.first || !p.atStatement()) {
		p.next()
	}
}

// atStatement reports whether the next token surely starts or ends a statement.
func (p *parser) atStatement() bool {
	switch p.tok.kind {
	case tSkip, tVar, tWhile, tIf, tAssert, tAssume, tHavoc, tFunction, tProcedure, tLemma, tOd, tFi, tLBrace:
		return true
	}
	return p.tok.kind.isName() && (p.peek(1).kind == tBecomes || p.follows(tLBracket) && p.elementAssigned())
}

// skipAssertion moves past the "}" of a broken assertion, if it has one.
func (p *parser) skipAssertion() {
	for !p.at(tEOF) && !p.at(tNoteEnd) && !p.at(tRBrace) && (!p.tok.first || !p.atStatement()) {
		p.next()
	}
	if p.accept(tRBrace) && !p.tok.first {
		p.accept(tRBrace)
	}
}

// skipBraces moves past a block in the style of C.
func (p *parser) skipBraces() {
	for depth := 0; !p.at(tEOF); {
		switch p.next().kind {
		case tLBrace:
			depth++
		case tRBrace:
			if depth--; depth == 0 {
				return
			}
		}
	}
}

// holdsStatements reports whether the "{" that is next opens a block in the style of C.
func (p *parser) holdsStatements() bool {
	const far = 200 // tokens
	for n, depth := 1, 0; n < far; n++ {
		switch p.peek(n).kind {
		case tLBracket:
			depth++
		case tRBracket:
			depth--
		case tBecomes, tSemicolon, tSkip, tWhile:
			if depth == 0 {
				return true
			}
		case tRBrace, tEOF:
			return false
		}
	}
	return false
}

// skipKStatement stops after a semicolon, at a block or an annotation, or on a new line.
func (p *parser) skipKStatement() {
	for depth := 0; !p.at(tEOF) && !p.at(tLBrace) && !p.at(tRBrace) && !p.at(tNote) && (!p.tok.first || p.tok.kind.isInfix()); {
		switch p.next().kind {
		case tLParen:
			depth++
		case tRParen:
			depth--
		case tSemicolon:
			if depth <= 0 {
				return
			}
		}
	}
	if p.accept(tNoteEnd); p.at(tLBrace) && !p.tok.first {
		for p.skipBraces(); p.at(tElse) && p.peek(1).kind == tLBrace; p.skipBraces() {
			p.next()
		}
	}
}
