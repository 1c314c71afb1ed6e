package playground

import (
	"io/fs"
	"net/http"
	"regexp"

	"github.com/hoare-imp/hoare/proofs"
)

// The reply of GET /api/examples.
type (
	examplesReply struct {
		Examples []example `json:"examples"`
	}

	example struct {
		Path   string `json:"path"`
		Source string `json:"source"`
	}
)

// examples lists the library of proofs in the order of its index, which starts with the easy ones.
func (s *Server) examples(w http.ResponseWriter, r *http.Request) {
	index, err := fs.ReadFile(proofs.Files, "README.md")
	if err != nil {
		refuse(w, s.refusalOf(r.Context(), err))
		return
	}
	var reply examplesReply
	for _, link := range regexp.MustCompile(`\]\((\S+\.imp)\)`).FindAllSubmatch(index, -1) {
		if source, err := fs.ReadFile(proofs.Files, string(link[1])); err == nil {
			reply.Examples = append(reply.Examples, example{string(link[1]), string(source)})
		}
	}
	send(w, http.StatusOK, &reply)
}
