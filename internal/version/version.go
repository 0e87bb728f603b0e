// Package version says which build this is.
package version

import "runtime/debug"

// stamped is set by the Makefile.
var stamped string

// String returns the stamped version, or the module's version after "go install".
func String() string {
	if stamped != "" {
		return stamped
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
