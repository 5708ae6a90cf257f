// The 15-point Fourier transform of one column of vectors, for every path. It is
// three transforms of 5 points and then five of 3, with no factors between them
// (the Good-Thomas algorithm), and takes 20 multiplications.
//
// The file that includes this one defines, with the destination last:
//
//	ROW0(v) to ROW14(v)   load the column's part of a row
//	RESIDUE(v, j)         store the column's part of syndrome j's residue
//	TIMES(factor, a, v)   v = a times the factor at that offset in the tables
//	XOR(a, b, v)          v = a + b
//	XOR3(a, b, v)         v += a + b
//	MOVE(a, v)
//	A0 to A7              registers to work in
//	B0 to B14             registers or memory, to keep results in

// RESIDUES is the distance between residues, which have up to 17·8 bytes.
#define RESIDUES 192

// AT is the offset of the residue that gives syndrome j.
#define AT(j) ((j)%15*RESIDUES)

// FIVE transforms x0 to x4, in A0 to A4, into y0 to y4. With s = x1+x4, t = x2+x3,
// η = ζ+ζ⁴ and c = x0 + η(x3+x4) + ζ²(s+t):
//
//	y0 = x0 + s + t
//	y1 = c + x3 + (ζ+ζ²)s     y4 = y1 + η(s+t) + t
//	y2 = c + x4 + (ζ²+ζ⁴)t    y3 = y2 + η(s+t) + s
#define FIVE(y0, y1, y2, y3, y4) \
	XOR(A4, A1, A1);                    /* s */      \
	XOR(A3, A2, A2);                    /* t */      \
	XOR(A1, A2, A5);                                 \
	XOR(A0, A5, A6);                                 \
	MOVE(A6, y0);                                    \
	XOR(A3, A4, A6);                                 \
	TIMES(vectorTables_zeta14, A6, A6);              \
	TIMES(vectorTables_zeta2, A5, A7);               \
	XOR3(A6, A7, A0);                   /* c */      \
	TIMES(vectorTables_zeta14, A5, A5); /* η(s+t) */ \
	TIMES(vectorTables_zeta12, A1, A6);              \
	TIMES(vectorTables_zeta24, A2, A7);              \
	XOR3(A0, A6, A3);                                \
	XOR3(A0, A7, A4);                                \
	XOR3(A5, A3, A2);                                \
	XOR3(A5, A4, A1);                                \
	MOVE(A3, y1);                                    \
	MOVE(A4, y2);                                    \
	MOVE(A1, y3);                                    \
	MOVE(A2, y4)

// THREE transforms x0 to x2 into the residues of syndromes j0 to j2. With
// s = x1+x2, they are x0 + s, x0 + ωs + x2, and that plus s.
#define THREE(x0, x1, x2, j0, j1, j2) \
	MOVE(x0, A0);                      \
	MOVE(x2, A2);                      \
	XOR(x1, A2, A1);                   \
	TIMES(vectorTables_omega, A1, A3); \
	XOR3(A0, A3, A2);                  \
	XOR(A1, A0, A0);                   \
	XOR(A1, A2, A1);                   \
	RESIDUE(A0, j0);                   \
	RESIDUE(A2, j1);                   \
	RESIDUE(A1, j2)

// Row r is the term of power 14-r, and input i of the m'th FIVE is the term of
// power 3i+5m modulo 15. Output k of the i'th THREE belongs to the root β^(112+j)
// for which 112+j is k modulo 3 and i modulo 5.
#define TRANSFORM \
	ROW14(A0); ROW11(A1); ROW8(A2); ROW5(A3); ROW2(A4); \
	FIVE(B0, B1, B2, B3, B4);                           \
	ROW9(A0); ROW6(A1); ROW3(A2); ROW0(A3); ROW12(A4);  \
	FIVE(B5, B6, B7, B8, B9);                           \
	ROW4(A0); ROW1(A1); ROW13(A2); ROW10(A3); ROW7(A4); \
	FIVE(B10, B11, B12, B13, B14);                      \
	THREE(B0, B5, B10, 8, 3, 13);                       \
	THREE(B1, B6, B11, 14, 9, 4);                       \
	THREE(B2, B7, B12, 5, 0, 10);                       \
	THREE(B3, B8, B13, 11, 6, 1);                       \
	THREE(B4, B9, B14, 2, 12, 7)
