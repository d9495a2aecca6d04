// Chooses modules, and hands a copy of one to faultline. The user's design is not touched.
#pragma once

#include "kernel/sigtools.h"
#include "names.h"

namespace faultline {

typedef std::vector<std::string> Words;

inline bool has(const Words &flags, const char *prefix)
{
	return std::any_of(flags.begin(), flags.end(), [&](const std::string &flag) { return starts(flag, prefix); });
}

inline bool is_three_state(RTLIL::Cell *cell) { return cell->type == ID($_TBUF_); }

inline bool is_gate(RTLIL::Cell *cell)
{
	std::string type = cell->type.str();
	return type == "$lut" || (starts(type, "$_") && cell->hasPort(ID::Y));
}

inline bool is_storage(RTLIL::Cell *cell) { return starts(cell->type.str(), "$_") && cell->hasPort(ID::Q); }

// instantiated looks through an array of instances, whose type is "$array:INDEX:SIZE:MODULE".
inline RTLIL::IdString instantiated(RTLIL::Cell *cell)
{
	std::string type = cell->type.str();
	if (!starts(type, "$array:"))
		return cell->type;
	return RTLIL::IdString(type.substr(type.find(':', type.find(':', strlen("$array:")) + 1) + 1));
}

// check_resolved refuses an instance of a module that was derived only in a copy of the design.
inline void check_resolved(RTLIL::Cell *cell, RTLIL::Design *target)
{
	if (starts(cell->type.str(), "$paramod") && !target->has(cell->type))
		throw Refusal("the instance " + plain(cell->name) + " is not resolved yet. Run \"hierarchy -top NAME\" first");
}

// chosen_modules returns the selected modules, or the top one if all are selected.
inline std::vector<RTLIL::Module *> chosen_modules(RTLIL::Design *design)
{
	std::vector<RTLIL::Module *> chosen;
	bool all = true;
	for (auto module : design->modules()) {
		if (module->get_blackbox_attribute())
			continue;
		if (starts(module->name.str(), "$abstract"))
			throw Refusal("some modules are not elaborated yet. Run \"hierarchy -top NAME\" first");
		if (design->selected_whole_module(module->name))
			chosen.push_back(module);
		else if (design->selected_module(module->name))
			throw Refusal("only a part of " + plain(module->name) + " is selected. Select the whole module");
		else
			all = false;
	}
	if (chosen.empty())
		throw Refusal("no module is selected");
	if (!all || chosen.size() == 1)
		return chosen;
	for (auto module : chosen)
		if (module->get_bool_attribute(ID::top))
			return {module};
	throw Refusal("the design has no top module. Name a module, or run \"hierarchy -top NAME\" first");
}

// library_cells returns the cells of the -liberty files.
inline pool<RTLIL::IdString> library_cells(const Words &flags)
{
	pool<RTLIL::IdString> cells;
	if (!has(flags, "--liberty="))
		return cells;
	Folder folder;
	check(run(folder, "cells", flags));
	std::ifstream names = folder.open("cells");
	for (std::string name; names >> name;)
		cells.insert(public_id(name));
	return cells;
}

// Copy is a design that holds one module and all that it uses, in one-bit cells.
struct Copy {
	RTLIL::Design design;
	RTLIL::Module *top;

	// The models that the design has for library cells are left out, or faultline would prefer them to the library's.
	explicit Copy(RTLIL::Module *original, const pool<RTLIL::IdString> &library = {})
	{
		log("Making a copy of %s for faultline.\n", plain(original->name).c_str());
		for (std::vector<RTLIL::Module *> pending = {original}; !pending.empty();) {
			RTLIL::Module *module = pending.back();
			pending.pop_back();
			if (!module || design.has(module->name))
				continue;
			RTLIL::Module *clone = module->clone();
			design.add(clone);
			if (module != original && library.count(module->name))
				clone->makeblackbox();
			for (auto cell : clone->cells())
				pending.push_back(original->design->module(instantiated(cell)));
		}
		call({"hierarchy", "-top", original->name.str()});
		top = design.module(original->name);
		bool word_level = false;
		for (auto module : design.modules()) {
			if (module->get_blackbox_attribute()) {
				module->makeblackbox();
				continue;
			}
			if (!module->processes.empty())
				throw Refusal(plain(module->name) + " has processes. Run \"proc\" or \"synth\" first");
			for (auto cell : module->cells()) {
				std::string type = cell->type.str();
				if (starts(type, "$mem"))
					throw Refusal(plain(module->name) + " has a memory. Run \"memory\" first, or put it in a black box");
				if (type[0] == '$' && !starts(type, "$_") && type != "$lut" && type != "$scopeinfo" && !design.module(cell->type))
					word_level = true;
			}
		}
		if (word_level)
			call({"techmap", "t:$lut", "%n"});
	}

	void call(const Words &command) { Pass::call(&design, command); }

	bool uses_any(const pool<RTLIL::IdString> &types)
	{
		for (auto module : design.modules())
			for (auto cell : module->cells())
				if (types.count(cell->type))
					return true;
		return false;
	}

	// flatten leaves only gates, flip-flops and black boxes in the top module.
	void flatten()
	{
		if (GetSize(design.modules()) > 1)
			call({"flatten"});
		for (auto cell : top->cells())
			if (RTLIL::Module *kept = design.module(cell->type))
				kept->makeblackbox();
	}

	// name_states names the flip-flops that have only made-up names, which the writers change: vectors refer to them.
	void name_states()
	{
		SigMap sigmap(top);
		pool<RTLIL::SigBit> named;
		for (auto wire : top->wires())
			if (wire->name.isPublic())
				for (auto bit : sigmap(wire))
					named.insert(bit);
		int count = 0;
		for (auto cell : top->cells())
			if (is_storage(cell) && !named.count(sigmap(cell->getPort(ID::Q))[0]))
				top->connect(top->addWire(top->uniquify(public_id("state" + std::to_string(count++)))), cell->getPort(ID::Q));
	}

	// name_inner_nets turns "$flatten\u1.\u2.$5" into "u1.u2.$5", so that -dont-touch finds all nets of an instance.
	void name_inner_nets()
	{
		SigMap sigmap(top);
		pool<RTLIL::SigBit> states; // Their names are in the vectors, and must stay.
		for (auto cell : top->cells())
			if (!is_gate(cell))
				for (auto &connection : cell->connections())
					if (!cell->input(connection.first))
						for (auto bit : sigmap(connection.second))
							states.insert(bit);
		std::vector<RTLIL::Wire *> wires = top->wires();
		for (auto wire : wires) {
			std::string name = wire->name.str();
			std::vector<RTLIL::SigBit> bits = sigmap(wire).to_sigbit_vector();
			if (!starts(name, "$flatten\\") || std::any_of(bits.begin(), bits.end(), [&](RTLIL::SigBit bit) { return states.count(bit); }))
				continue;
			name.erase(0, strlen("$flatten"));
			name.erase(std::remove(name.begin(), name.end(), '\\'), name.end());
			top->rename(wire, top->uniquify(public_id(name)));
		}
	}

	// box_lone_drivers makes a black box of each three-state driver that is alone on its net, as that of a pad is.
	void box_lone_drivers()
	{
		SigMap sigmap(top);
		dict<RTLIL::SigSpec, std::vector<RTLIL::Cell *>> drivers;
		for (auto cell : top->cells())
			if (is_three_state(cell))
				drivers[sigmap(cell->getPort(ID::Y))].push_back(cell);
		RTLIL::Module *box = design.addModule(ID(faultline_three_state));
		box->set_bool_attribute(ID::blackbox);
		box->addWire(ID::A)->port_input = true;
		box->addWire(ID::E)->port_input = true;
		box->addWire(ID::Y)->port_output = true;
		box->fixup_ports();
		for (auto &net : drivers)
			if (net.second.size() == 1)
				net.second[0]->type = box->name;
	}

	// write uses Verilog, since BLIF would lose buses and the initial values of most flip-flops.
	void write(const Folder &folder)
	{
		for (auto module : design.modules())
			for (auto cell : module->cells())
				if (RTLIL::Module *box = design.module(cell->type))
					drop_parameters(cell, box);
		std::string path = folder.file("design.v");
		std::ofstream out(path);
		Backend::backend_call(&design, &out, path, Words{"verilog", "-noexpr", "-norename"});
		Backend::backend_call(&design, &out, path, Words{"verilog", "-noexpr", "-norename", "-blackboxes"});
		out.close();
		if (!out)
			throw Refusal("cannot write " + path);
	}

private:
	// A black box is written without its parameters, so they must not change its ports.
	static void drop_parameters(RTLIL::Cell *cell, RTLIL::Module *box)
	{
		for (auto &connection : cell->connections()) {
			RTLIL::Wire *port = box->wire(connection.first);
			if (!connection.second.empty() && (!port || port->width != GetSize(connection.second)))
				throw Refusal("the connection " + plain(connection.first) + " of " + plain(cell->name) + " fits no port of " +
					      plain(box->name) + ". Declare that module with the widths that are used");
		}
		cell->parameters.clear();
	}
};

} // namespace faultline
