//go:build libfec

// Package reedsolomon calls the CCSDS codec of libfec, from Debian's libfec-dev.
package reedsolomon

/*
#cgo LDFLAGS: -lfec
#include <fec.h>

// One call for all the words keeps the cost of crossing into C out of the figures.
static int decode_all(unsigned char *words, int n) {
	int sum = 0;
	for (int i = 0; i < n; i++) {
		int corrected = decode_rs_ccsds(words + 255*i, 0, 0, 0);
		if (corrected < 0) return -1;
		sum += corrected;
	}
	return sum;
}

static void encode_all(unsigned char *words, int n) {
	for (int i = 0; i < n; i++) encode_rs_ccsds(words + 255*i, words + 255*i + 223, 0);
}

static void encode_any(unsigned char *data, int n, unsigned char *parity, int roots) {
	void *rs = init_rs_char(8, 0x187, 128 - roots/2, 11, roots, 255 - roots - n);
	encode_rs_char(rs, data, parity);
	free_rs_char(rs);
}
*/
import "C"

// WordLen is the size of a codeword.
const WordLen = 255

// Encode fills in the parity of (255,223) dual-basis codewords that lie end to end.
func Encode(words []byte) { C.encode_all((*C.uchar)(&words[0]), C.int(len(words)/WordLen)) }

// Correct repairs such words, and returns the number of errors or -1.
func Correct(words []byte) int {
	return int(C.decode_all((*C.uchar)(&words[0]), C.int(len(words)/WordLen)))
}

// ConventionalParity returns the 16 or 32 check bytes of data in the conventional basis.
func ConventionalParity(data []byte, n int) []byte {
	parity := make([]byte, n)
	C.encode_any((*C.uchar)(&data[0]), C.int(len(data)), (*C.uchar)(&parity[0]), C.int(n))
	return parity
}
