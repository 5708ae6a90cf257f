// Package mdb decodes any mission's telemetry, and encodes its commands, from
// the mission's database.
//
// A [Database] comes from a reader: package xtce for XTCE files, mib for
// SCOS-2000 tables, or table for CSV. A program can also fill one itself. It
// holds parameters, which are named values; containers, which say where the
// parameters lie in each kind of packet; and commands.
//
// A [Decoder] finds a packet's container and gives a [Record] of its fields.
// Each [Field] has a raw value, which is the number or text in the packet, and
// an engineering value, which is what that means: volts, a label or a time.
// An [Encoder] builds a command from its arguments, and refuses any that does
// not fit. Neither allocates once its buffers have grown.
//
// What a database gets wrong, or uses and this package does not support, is
// listed in [Database.Problems] and spoils only the containers and commands
// that need it. docs/databases.md is the manual, and states the limits.
package mdb
