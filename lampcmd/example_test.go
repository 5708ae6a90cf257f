package lampcmd_test

import (
	"fmt"

	"github.com/tmtc/tmtc/lampcmd"
)

func Example() {
	start := lampcmd.Command{Op: lampcmd.OpStartHistogram, Mode: lampcmd.ModeIncrementing}
	wire, _ := start.AppendFrame(nil)
	fmt.Printf("% x\n", wire)
	if confirm, critical := start.Confirmation(); critical {
		fmt.Println(confirm)
	}
	// Output:
	// fe fa 30 02 0c 00 0c 66 05 00 03 00 01 00 00 66 04 00 03
	// LACRITCONF opcode=LASTARTHISTGRM
}

func ExampleCommand_Check() {
	err := lampcmd.Command{Op: lampcmd.OpHVOn, Level: 200}.Check()
	code, _ := lampcmd.CodeOf(err)
	fmt.Println(code == lampcmd.CodeHVCommandTooHigh)
	fmt.Println(err)
	// Output:
	// true
	// lampcmd: hv_level is above the parameter HvMaxHvSet (0x80 ecHV_COMMANDED_ABOVE_MAXIMUM_LIMIT)
}

func ExampleAppendParamChanges() {
	from := lampcmd.DefaultParams()
	to := from
	to.Set(lampcmd.ParamExposure, 5)
	cmds, _ := lampcmd.AppendParamChanges(nil, &from, &to)
	for _, c := range cmds {
		fmt.Println(c)
	}
	// Output:
	// LAPARAMSET parameter_index=19 parameter_value=5
	// LACRITCONF opcode=LAPARAMSET
}
