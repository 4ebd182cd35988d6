package sheet

import (
	"strings"
	"testing"
)

func TestFormulasStayText(t *testing.T) {
	var b strings.Builder
	w := NewWriter(&b)
	w.Row("=1+1", "+A1", "-O2", "@x", " =1", "a=b", "a,b")
	w.Row(-1, int64(-2), -0.5, "-3", true, nil)
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	want := "'=1+1,'+A1,'-O2,'@x,' =1,a=b,\"a,b\"\n-1,-2,-0.5,-3,true,\n"
	if b.String() != want {
		t.Errorf("got %q, want %q", b.String(), want)
	}
}
