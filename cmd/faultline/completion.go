package main

import "github.com/spf13/cobra"

var cobraExamples = map[string]string{
	"help":       "faultline help syndrome",
	"completion": "source <(faultline completion bash)",
	"bash":       "faultline completion bash > ~/.local/share/bash-completion/completions/faultline",
	"zsh":        `faultline completion zsh > "${fpath[1]}/_faultline"`,
	"fish":       "faultline completion fish > ~/.config/fish/completions/faultline.fish",
	"powershell": "faultline completion powershell | Out-String | Invoke-Expression",
}

// addCobraCommands adds help and completion, with the examples that cobra leaves out. The root's output must be set first.
func addCobraCommands(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		if cmd.Name() == "help" || cmd.Name() == "completion" {
			for _, each := range append([]*cobra.Command{cmd}, cmd.Commands()...) {
				each.Example = "  " + cobraExamples[each.Name()]
			}
		}
	}
}
