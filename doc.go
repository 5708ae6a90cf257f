// Package tmtc holds what the library's packages share: the error classes and
// [Fault].
package tmtc
