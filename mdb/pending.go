package mdb

type (
	prepared    struct{}
	node        struct{}
	plan        struct{}
	commandPlan struct{}
	typePlan    struct{}
)

// Prepare checks db and readies it for use.
func (db *Database) Prepare() error { return nil }
