package cli

// For the tests in package cli_test.
var (
	CreateFile = createFile
	IsTerminal = isTerminal
)
