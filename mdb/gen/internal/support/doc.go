// Package support holds what generated code needs besides the standard library.
// Nothing imports it: package gen copies the declarations that a file uses.
package support
