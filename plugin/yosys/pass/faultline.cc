// The Yosys commands. This is C++11 that is also C++20, since Yosys's releases demand one or the other.

#include "marks.h"
#include "replace.h"

namespace faultline {

// Option is a flag of the faultline command, which has one more dash there.
struct Option {
	const char *name, *value, *help;
};

struct Command : Pass {
	std::string job, description;
	std::vector<Option> options;

	Command(const std::string &job, const char *summary, const char *description, const std::vector<Option> &own)
	    : Pass("faultline_" + job, summary), job(job), description(description), options(own)
	{
		options.insert(options.end(), {
			{"cut-blackboxes", "", "cut black boxes out of the logic, as flip-flops are cut"},
			{"cut-loops", "", "cut each combinational loop at as few nets as can be found"},
			{"all", "", "do not cut lists short"},
			{"jobs", "<n>", "threads (default: all cores)"},
			{"memory", "<size>", "the memory budget, such as 4G"},
			{"timeout", "<time>", "after this long, such as 30s, report what is known"},
		});
	}

	virtual void work(const std::vector<RTLIL::Module *> &modules, const Words &flags) = 0;
	virtual bool assumes_scan() const { return true; }

	void help() override
	{
		log("\n    faultline_%s [options] [selection]\n\n%s\n", job.c_str(), description.c_str());
		log("If the whole design is selected, the top module is taken.\n%s\n", assumes_scan() ? "Flip-flops are cut as in full scan.\n" : "");
		for (auto &option : options)
			log("    -%s%s%s\n        %s\n\n", option.name, *option.value ? " " : "", option.value, option.help);
	}

	void execute(Words args, RTLIL::Design *design) override
	{
		log_header(design, "Executing faultline_%s.\n", job.c_str());
		Words flags;
		size_t next = 1;
		while (next < args.size() && take_option(args, next, flags))
			next++;
		extra_args(args, next, design);
		std::string failure;
		log_push();
		try {
			std::vector<RTLIL::Module *> modules = chosen_modules(design);
			if (modules.size() > 1 && has(flags, "--out="))
				throw Refusal("-o is for one module, but several are selected");
			work(modules, flags);
		} catch (const Refusal &refusal) {
			failure = refusal.what();
		}
		log_pop();
		Words held;
		held.swap(warnings());
		for (auto &warning : held)
			log_warning("%s", warning.c_str());
		if (starts(failure, "faultline: "))
			failure.erase(0, strlen("faultline: "));
		if (!failure.empty())
			log_cmd_error("faultline_%s: %s\n", job.c_str(), failure.c_str());
	}

	// Two dashes are taken too, since that is how faultline's hints spell a flag.
	bool take_option(const Words &args, size_t &at, Words &flags)
	{
		for (auto &option : options) {
			std::string name = option.name, flag = name == "o" ? "--out" : "--" + name;
			if (*option.value && starts(args[at], (flag + "=").c_str()))
				flag += "=" + unquoted(args[at].substr(flag.size() + 1));
			else if (args[at] != "-" + name && args[at] != flag)
				continue;
			else if (*option.value && at + 1 == args.size())
				cmd_error(args, at, "This option needs a value.");
			else if (*option.value)
				flag += "=" + unquoted(args[++at]);
			flags.push_back(flag);
			return true;
		}
		return false;
	}

	static std::string unquoted(const std::string &word)
	{
		bool quoted = word.size() >= 2 && (word[0] == '"' || word[0] == '\'') && word.back() == word[0];
		return quoted ? word.substr(1, word.size() - 2) : word;
	}

	void print(const std::vector<RTLIL::Module *> &modules, const Words &flags, const pool<RTLIL::IdString> &library = {})
	{
		for (auto module : modules) {
			Folder folder;
			Copy(module, library).write(folder);
			check(run(folder, job, flags));
		}
	}

	static RTLIL::Module *only_one(const std::vector<RTLIL::Module *> &modules)
	{
		if (modules.size() > 1)
			throw Refusal("several modules are selected. Run it on one at a time");
		return modules[0];
	}
};

const Option only = {"only", "<output>", "keep only this output, bus or glob, and its cone (repeatable)"};
const Option hold = {"hold", "<name>=<value>", "make an input a constant (repeatable)"};
const Option liberty = {"liberty", "<file>", "the functions of library cells (repeatable)"};
const Option waive = {"waive", "<file>", "leave out the faults named in this file, one a line (repeatable)"};
const Option all_inputs = {"all-inputs", "", "count over all inputs, not just those that reach each output"};
const Option tie_off = {"tie-off", "", "add no ports: the mission-only view, to which no test applies"};
const Option min_detected = {"fail-under", "<percent>", "fail if a smaller share of the faults that a test can find is detected"};
const Option search_effort = {"effort", "<n>", "from 1 to 9; each step allows four times the work (default: 3)"};
const Option seed = {"seed", "<n>", "the number that picks random patterns"};

struct SyndromeCommand : Command {
	SyndromeCommand() : Command("syndrome", "find the faults that counting the ones misses",
		"Proves, for every stuck-at fault, whether counting the ones at the outputs\n"
		"reveals it. A wire with a fault that it does not reveal gets the attribute\n"
		"faultline_untestable, faultline_redundant or faultline_undecided, which lists\n"
		"those faults. Nothing else changes. For example:\n\n"
		"    faultline_syndrome -fail-under 80\n"
		"    select -list a:faultline_untestable\n", {
			{"fail-under", "<percent>", "fail if a smaller share of the faults that are not redundant is testable"},
			waive,
			{"explain", "<fault>", "show the counts behind one verdict, and mark nothing"},
			{"max-support", "<n>", "the most inputs that an output may have for its test to be practical"},
			{"o", "<file>", "also write the JSON report"},
			all_inputs, only, hold, liberty,
		}) {}

	void work(const std::vector<RTLIL::Module *> &modules, const Words &flags) override
	{
		if (has(flags, "--explain="))
			return print(modules, flags);
		for (auto module : modules) {
			Folder folder;
			Copy(module).write(folder);
			std::string failure = run(folder, job, flags);
			std::ifstream marks(folder.file("marks"));
			if (marks) // Also under -fail-under, for whoever is at the prompt.
				Marker(marks).mark(module);
			check(failure);
		}
	}
} syndrome_command;

struct SpectrumCommand : Command {
	SpectrumCommand() : Command("spectrum", "print Walsh or Reed-Muller spectra",
		"Prints the spectrum of each output, and changes nothing. For example:\n\n"
		"    faultline_spectrum -largest 5\n", {
			{"transform", "walsh|rm", "the transform (default: walsh)"},
			{"polarity", "<bits>", "for rm, one bit for each input; 1 complements it"},
			{"ordering", "<name>", "hadamard, paley, sequency or rademacher"},
			{"coding", "01|pm1", "for walsh, whether values are 0 and 1, or +1 and -1"},
			{"max-order", "<n>", "list the coefficients of at most so many inputs"},
			{"largest", "<n>", "list only so many coefficients, of the largest magnitude"},
			{"structure", "", "add the degree, the ignored inputs and the symmetries"},
			{"o", "<folder>", "write one NumPy file for each output"},
			all_inputs, only, hold, liberty,
		}) {}

	void work(const std::vector<RTLIL::Module *> &modules, const Words &flags) override { print(modules, flags); }
} spectrum_command;

struct AtpgCommand : Command {
	AtpgCommand() : Command("atpg", "generate few vectors that detect every fault",
		"Generates vectors that detect every fault, and proves the rest redundant. It\n"
		"changes nothing. The vectors have the names that\n"
		"\"write_verilog -noexpr -norename\" writes. For example:\n\n"
		"    faultline_atpg -liberty cells.lib -fail-under 100 -o chip.stil\n", {
			{"o", "<file>", "save the vectors: .vec, .test, .csv, .stil, or .v for a testbench"},
			{"vectors", "<file>", "keep the vectors of this file, and add to them"},
			{"fill", "random|0|1|x", "the value of inputs that do not matter (default: random)"},
			{"faults", "<list>", "a comma list of stuck, and, or, nand, nor (default: stuck)"},
			{"fault-list", "<file>", "take just the faults named in this file, one a line (repeatable)"},
			{"sample", "<n>", "take at random about so many faults of each model on two nets"},
			waive, min_detected, search_effort, seed, only, hold, liberty,
		}) {}

	void work(const std::vector<RTLIL::Module *> &modules, const Words &flags) override { print(modules, flags, library_cells(flags)); }
} atpg_command;

#define REPLACES_IN_PLACE \
	"The module is flattened, and keeps its ports, flip-flops and black boxes. The\n" \
	"added inputs and outputs become its last ports, and are wired up through the\n" \
	"modules above it. Each new gate is a module that is marked keep_hierarchy, so\n" \
	"that later optimisation leaves it alone.\n\n" \
	"A module of library cells needs -liberty. It is not flattened: it keeps its\n" \
	"hierarchy and instance names, and new gates are cells of the library.\n" \
	"For example:\n\n"

struct DftCommand : Command {
	DftCommand() : Command("dft", "change logic so that fixed vectors test all of it",
		"Makes the logic of one module an equivalent network that fixed vectors test\n"
		"completely: an AND/XOR network or, under scheme points, its own gates with\n"
		"test points. Faults that can be given no point, as under -dont-touch, are\n"
		"listed with the reason, and are a warning.\n\n" REPLACES_IN_PLACE
		"    faultline_dft -o vectors core\n"
		"    faultline_dft -scheme points -liberty cells.lib -o vectors\n", {
			{"o", "<folder>", "save the vectors, a testbench and the report"},
			tie_off, liberty,
			{"scheme", "<name>", "one that \"faultline dft --help\" lists (default: kalay, or points where\n        its form explodes)"},
			{"length", "<n>", "for points, the number of vectors (default: 1024)"},
			{"dont-touch", "<glob>", "for points, put no control point on these nets or instances (repeatable)"},
			{"share-controls", "", "have one control for each tie-off value, not one for each output"},
			{"compare", "", "print the price of every scheme, and change nothing"},
			{"form", "<form>", "esop, grm, fprm or pprm (default: the freest that the scheme takes)"},
			{"effort", "<n>", "how hard to search for a small form, or for few points"},
			{"multiplicity", "<n>", "for saluja, the number of faults at once to find"},
			{"long", "", "for esop-diag, add vectors that tell more faults apart"},
			{"diagnosis", "", "measure how well the responses tell faults apart"},
		}) {}

	void work(const std::vector<RTLIL::Module *> &modules, const Words &flags) override
	{
		has(flags, "--compare") ? print(modules, flags, library_cells(flags)) : replace_logic(only_one(modules), job, flags);
	}
} dft_command;

struct RepairCommand : Command {
	RepairCommand() : Command("repair", "add pins until counting the ones reveals every fault",
		"Adds control inputs and taps to the logic of one module, until no fault is\n"
		"syndrome-untestable.\n\n" REPLACES_IN_PLACE
		"    faultline_repair -controls 1 core\n", {
			{"o", "<folder>", "save the network and the report, which has the good counts"},
			tie_off, liberty,
			{"controls", "<n>", "the most control inputs to add (default: 2)"},
			{"max-support", "<n>", "cut cones until none has more inputs than this"},
		}) {}

	void work(const std::vector<RTLIL::Module *> &modules, const Words &flags) override { replace_logic(only_one(modules), job, flags); }
} repair_command;

#define KEEPS_ITS_CELLS \
	"The module keeps its hierarchy, cells and names. The added inputs and outputs\n" \
	"become its last ports, and are wired up through the modules above it. With the\n" \
	"inputs at 0 it is proved equal to what it was. A module of library cells needs\n" \
	"-liberty, and gains cells of that library; any other gains Yosys's own gates.\n" \
	"The coverage holds for these very cells, so run this after abc.\n" \
	"For example:\n\n"

struct ScanCommand : Command {
	ScanCommand() : Command("scan", "insert scan chains, and make serial patterns for them",
		"Inserts scan chains into one module, makes its clocks, resets, latches and\n"
		"buses safe to test, and generates serial patterns.\n\n" KEEPS_ITS_CELLS
		"    faultline_scan -liberty cells.lib -chains 4 -o scanned\n", {
			{"o", "<folder>", "save the chip, its patterns, its testbench and the report"},
			tie_off, liberty,
			{"chains", "<n>", "the number of chains (default: one for each clock, of at most 1000 cells)"},
			{"dont-scan", "<glob>", "leave these flip-flops, latches and black boxes as they are (repeatable)"},
			{"clock", "<port>", "stands in for clocks that logic makes (default: the one with the most\n        flip-flops)"},
			{"vectors", "<file>", "apply these vectors, such as faultline_dft's, in place of generated ones"},
			{"existing", "", "change nothing, and trace the chains that the module has"},
			{"scan-enable", "<port>", "with -existing, the port that makes the chains shift"},
			{"hold", "<name>=<value>", "have the tester hold an input at this value (repeatable)"},
			min_detected, search_effort, seed,
		}) {}

	bool assumes_scan() const override { return false; }

	void work(const std::vector<RTLIL::Module *> &modules, const Words &flags) override
	{
		if (!has(flags, "--existing"))
			return insert_chains(only_one(modules), job, flags);
		if (has(flags, "--tie-off"))
			throw Refusal("-existing adds no ports, so it does not go with -tie-off");
		print(modules, flags, library_cells(flags));
	}
} scan_command;

struct SelfTestCommand : Command {
	SelfTestCommand() : Command("selftest", "make a module test its own logic",
		"Makes one module test its own logic, with no tester. After selftest rises,\n"
		"selftest_done follows, and selftest_pass with it if the chip is good.\n\n" KEEPS_ITS_CELLS
		"    faultline_selftest -liberty cells.lib -length 256 -o tested\n", {
			{"o", "<folder>", "save the chip, its testbench and the report"},
			tie_off, liberty,
			{"method", "<name>", "lfsr or syndrome (default: lfsr)"},
			{"length", "<n>", "for lfsr, the number of patterns (default: 1024)"},
			{"max-support", "<n>", "for syndrome, the most inputs of a cone (default: 20)"},
			{"clock", "<port>", "runs the test (default: the one with the most flip-flops)"},
			{"dont-touch", "<glob>", "put no control point on these nets or instances (repeatable)"},
			{"effort", "<n>", "how hard to search for few test points (default: 4)"},
			min_detected,
		}) {}

	bool assumes_scan() const override { return false; }

	void work(const std::vector<RTLIL::Module *> &modules, const Words &flags) override { insert_chains(only_one(modules), job, flags); }
} selftest_command;

} // namespace faultline
