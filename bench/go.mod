module github.com/tmtc/tmtc/bench

go 1.26.0

require (
	github.com/howeyc/crc16 v0.0.0-20171223171357-2b2a61e366a6
	github.com/tmtc/tmtc v0.0.0
	github.com/sigurn/crc16 v0.0.0-20211026045750-20ab5afb07e3
)

require golang.org/x/sys v0.50.0 // indirect

replace github.com/tmtc/tmtc => ../
