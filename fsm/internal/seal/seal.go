// Package seal keeps other modules from implementing a public interface, so that
// the interface can gain methods without breaking them.
package seal

// Sealed is embedded in the interface.
type Sealed interface{ sealed() }

// Mark is embedded in the types that implement it.
type Mark struct{}

func (Mark) sealed() {}
