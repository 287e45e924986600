// Package include makes the header an input of the build. Go's cache ignores a C file outside the package that
// includes it, and would otherwise reuse a library that was compiled with an older header.
package include

import _ "embed" // for the directive below

// Header is the text of hitsub.h.
//
//go:embed hitsub.h
var Header string
