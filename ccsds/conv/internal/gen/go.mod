module github.com/tmtc/tmtc/ccsds/conv/internal/gen

go 1.26.0
