package playground

import (
	"fmt"
	"net"
	"net/http"
	"net/url"
	"runtime/debug"
	"slices"
	"strings"
)

// policy lets the page load its own files and nothing else. With no Trusted Types policy
// allowed, the browser refuses every attempt of a script to turn a string into markup.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// ServeHTTP routes a request, unless another site is behind it.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	defer func() {
		if cause := recover(); cause != nil {
			s.config.Log.Printf("internal fault in %s: %v\n%s", r.Pattern, cause, debug.Stack())
			refuse(w, errInternal)
		}
	}()
	header := w.Header()
	header.Set("Content-Security-Policy", policy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Set("Referrer-Policy", "same-origin")
	header.Set("Cache-Control", "no-cache")
	switch name := (&url.URL{Host: r.Host}).Hostname(); {
	case !s.answersTo(name, r):
		refuse(w, &refusal{http.StatusForbidden, fmt.Sprintf("this server does not answer to the name %q; see --allow-host", name)})
	case !sameOrigin(r):
		refuse(w, &refusal{http.StatusForbidden, "requests from the pages of other sites are refused"})
	default:
		s.routes.ServeHTTP(w, r)
	}
}

// answersTo refuses a name that someone else may have pointed at this computer, since the
// browser would then take their page for ours. Any port will do, so that tunnels work.
func (s *Server) answersTo(name string, r *http.Request) bool {
	is := func(host string) bool { return strings.EqualFold(host, name) }
	if is("localhost") || slices.ContainsFunc(s.config.Hosts, is) {
		return true
	}
	ip := net.ParseIP(name)
	local, _ := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	return ip.IsLoopback() || ip != nil && local != nil && ip.Equal(local.IP)
}

// sameOrigin reports whether r comes from our own page, or from no page at all.
func sameOrigin(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	return origin == "" || strings.EqualFold(origin, "http://"+r.Host) || strings.EqualFold(origin, "https://"+r.Host)
}
