// Replaces a module's logic. All that can fail is done on a copy, so an error leaves the design as it was.
#pragma once

#include "mapped.h"
#include "parents.h"

namespace faultline {

// Replacement holds the flat module, its black boxes, and later the network.
struct Replacement {
	RTLIL::Design design;
	RTLIL::Module *module;
	std::vector<RTLIL::Module *> new_modules; // The network first, then its gates.

	explicit Replacement(Copy &copy)
	{
		for (auto each : copy.design.modules())
			design.add(each->clone());
		module = design.module(copy.top->name);
	}

	void read_network(const Folder &folder, std::istream &wiring)
	{
		RTLIL::Design read;
		std::ifstream text = folder.open("network.il");
		Frontend::frontend_call(&read, &text, "network.il", Words{"rtlil"});
		std::string name;
		wiring >> name;
		for (auto each : read.modules()) {
			if (design.has(each->name))
				throw taken(each);
			RTLIL::Module *clone = each->clone();
			design.add(clone);
			new_modules.insert(each->name == public_id(name) ? new_modules.begin() : new_modules.end(), clone);
		}
	}

	// install puts the module in the place of the original, which it deletes.
	void install(RTLIL::Module *original)
	{
		RTLIL::Design *target = original->design;
		for (auto each : new_modules)
			if (target->has(each->name))
				throw taken(each);
		for (auto cell : module->cells())
			check_resolved(cell, target);
		for (auto each : new_modules)
			target->add(each->clone());
		// A plain module forgets the syntax tree, from which Yosys could derive the old logic again.
		RTLIL::Module *result = new RTLIL::Module;
		result->name = original->name;
		module->cloneInto(result);
		result->attributes = original->attributes;
		target->remove(original);
		target->add(result);
	}

private:
	static Refusal taken(RTLIL::Module *module) { return Refusal("the design already has a module " + plain(module->name) + ". Rename it"); }
};

// replace_gates puts a network in the place of the gates of the flattened module, and returns the ports that it adds.
inline std::vector<AddedPort> replace_gates(RTLIL::Module *original, Copy &copy, const std::string &job, const Words &flags)
{
	bool tie_off = has(flags, "--tie-off");
	copy.flatten();
	copy.name_states();
	if (has(flags, "--dont-touch="))
		copy.name_inner_nets();
	Replacement replacement(copy);
	if (has(flags, "--cut-blackboxes"))
		copy.box_lone_drivers();
	Folder folder;
	copy.write(folder);
	check(run(folder, job, flags));

	std::ifstream wiring = folder.open("wiring");
	replacement.read_network(folder, wiring);
	Splicer splicer(replacement.module, replacement.new_modules.at(0));
	splicer.connect(wiring, tie_off ? "$network" : "\\network");
	if (tie_off) {
		Pass::call(&replacement.design, Words{"flatten", original->name.str()});
		replacement.new_modules.clear();
	}
	replacement.install(original);
	return splicer.added;
}

// mark_tested notes on a module that a test now holds for it, unless the test's ports were tied off.
inline void mark_tested(RTLIL::Module *module, RTLIL::IdString mark, const Words &flags)
{
	if (has(flags, "--tie-off"))
		warnings().push_back("-tie-off gives the mission-only view of " + plain(module->name) +
				     ": the test vectors and verdicts no longer apply. Do not manufacture it.\n");
	else
		module->set_bool_attribute(mark);
}

inline void replace_logic(RTLIL::Module *original, const std::string &job, const Words &flags)
{
	if (original->get_bool_attribute(ID(faultline_replaced)))
		throw Refusal("the logic of " + plain(original->name) + " has been replaced already");
	if (original->get_bool_attribute(ID(faultline_scanned)))
		throw Refusal(plain(original->name) + " has scan chains, whose test holds for the logic as it is. Run this command before they are inserted");
	RTLIL::Design *design = original->design;
	RTLIL::IdString name = original->name;
	Parents parents(original);
	pool<RTLIL::IdString> library = library_cells(flags);
	Copy copy(original, library);
	parents.wire_up(copy.uses_any(library) ? edit_cells(original, copy, job, flags) : replace_gates(original, copy, job, flags));
	mark_tested(design->module(name), ID(faultline_replaced), flags);
}

// insert_chains is for scan and selftest, whose chip keeps the module's cells whether it is mapped or not.
inline void insert_chains(RTLIL::Module *original, const std::string &job, const Words &flags)
{
	if (original->get_bool_attribute(ID(faultline_scanned)))
		throw Refusal(plain(original->name) + " has scan chains already");
	RTLIL::Design *design = original->design;
	RTLIL::IdString name = original->name;
	Parents parents(original);
	Copy copy(original, library_cells(flags));
	parents.wire_up(edit_cells(original, copy, job, flags));
	mark_tested(design->module(name), ID(faultline_scanned), flags);
}

} // namespace faultline
