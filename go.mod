module github.com/tmtc/tmtc

go 1.26.0

require golang.org/x/sys v0.50.0

require github.com/gopacket/gopacket v1.8.0
