package job

import (
	"runtime"
	"runtime/debug"

	"github.com/faultline-eda/faultline/internal/engine/kernel"
	"github.com/faultline-eda/faultline/plugin/api"
)

// released is set by the linker in a release build.
var released string

// Version describes this binary. It fails if the environment asks for a kernel that cannot run here.
func Version() (*api.Version, error) {
	if err := kernel.Check(); err != nil {
		return nil, usagef("%v", err)
	}
	v := &api.Version{Schema: "faultline.version/1", Version: "(devel)", Go: runtime.Version(), Kernel: kernel.Active().Name, Jobs: Names()}
	if info, ok := debug.ReadBuildInfo(); released != "" {
		v.Version = released
	} else if ok && info.Main.Version != "" {
		v.Version = info.Main.Version
	}
	for _, k := range kernel.Available() {
		v.Kernels = append(v.Kernels, k.Name)
	}
	return v, nil
}
