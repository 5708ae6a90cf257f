module github.com/tmtc/tmtc/bench

go 1.26.0

require github.com/tmtc/tmtc v0.0.0

replace github.com/tmtc/tmtc => ../
