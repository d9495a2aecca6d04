package api

// Version describes a faultline binary.
type Version struct {
	Schema  string   `json:"schema"`
	Version string   `json:"version"`
	Go      string   `json:"go"`
	Kernel  string   `json:"kernel"`  // The one in use: "avx512", "avx2", "neon" or "generic".
	Kernels []string `json:"kernels"` // All that this processor can run.
	Jobs    []string `json:"jobs"`    // The jobs that its plugin serves.
}
