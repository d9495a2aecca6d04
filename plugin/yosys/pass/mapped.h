// Takes a design back from faultline whole, in its own cells. Verilog carries only its structure: names,
// attributes and parameters come from the modules that were handed over.
#pragma once

#include "kernel/ffinit.h"
#include "splice.h"

namespace faultline {

// Chip holds the edited modules until they are installed.
class Chip {
public:
	// It marks the modules of the copy, since one that is edited in only some instances comes back under several names.
	explicit Chip(Copy &copy) : top_name(copy.top->name)
	{
		for (auto module : copy.design.modules()) {
			if (module->get_blackbox_attribute())
				continue;
			source.add(module->clone());
			module->set_string_attribute(ID(faultline_origin), std::to_string(origins.size()));
			origins.push_back(source.module(module->name));
		}
	}

	void read(const Folder &folder)
	{
		std::ifstream notes = folder.open("notes");
		for (std::string verb, name, value; notes >> verb >> name >> value;)
			(verb == "show" ? shown : verb == "tie" ? ties : inverses)[name] = value;
		std::ifstream text = folder.open("chip.v");
		Frontend::frontend_call(&edited, &text, "chip.v", Words{"verilog", "-noblackbox"});
		lower_added_logic();
		for (auto module : edited.modules())
			if (module->has_attribute(ID(faultline_origin)))
				origin_of[module->name] = origins.at(atoi(module->get_string_attribute(ID(faultline_origin)).c_str()));
			else if (!module->get_blackbox_attribute())
				throw Refusal("the result changes the inside of the cell " + plain(module->name) + ". Map that cell to simpler ones first");
		for (auto &each : origin_of) {
			restore(edited.module(each.first), each.second);
			mark_undriven(edited.module(each.first));
			if (each.second->name == top_name)
				top = edited.module(each.first);
		}
		if (!top)
			throw Refusal("cannot find " + plain(top_name) + " again");
	}

	std::vector<AddedPort> added_ports()
	{
		std::vector<AddedPort> added;
		for (size_t i = source.module(top_name)->ports.size(); i < top->ports.size(); i++) {
			RTLIL::Wire *port = top->wire(top->ports[i]);
			added.push_back({port->name, port->port_output, port->width});
		}
		return added;
	}

	// tie_off makes the added ports inner wires, with the values that they have in normal use.
	void tie_off()
	{
		for (auto &port : added_ports()) {
			RTLIL::Wire *wire = top->wire(port.name);
			wire->port_input = wire->port_output = false;
			for (int i = 0; i < wire->width; i++) {
				std::string name = bit_name(wire, i);
				RTLIL::SigBit bit(wire, i);
				if (ties.count(name))
					top->connect(bit, ties.at(name) == "1" ? RTLIL::State::S1 : RTLIL::State::S0);
				else if (inverses.count(name))
					top->addNotGate(NEW_ID, bit_of_top(inverses.at(name)), bit);
			}
		}
		top->fixup_ports();
	}

	// install replaces the original and its submodules. One that is used elsewhere too stays, beside a copy.
	void install(RTLIL::Module *original)
	{
		RTLIL::Design *target = original->design;
		for (auto module : origins)
			for (auto cell : module->cells())
				if (!source.has(cell->type))
					check_resolved(cell, target);
		RTLIL::Module *origin = source.module(top_name);
		origin->attributes = original->attributes;
		pool<RTLIL::IdString> shared = used_elsewhere(target);
		for (auto each : origins)
			if (target->has(each->name) && !shared.count(each->name))
				target->remove(target->module(each->name));
		dict<RTLIL::IdString, RTLIL::IdString> names;
		std::vector<RTLIL::Module *> installed;
		for (bool keeps_name : {true, false})
			for (auto &each : origin_of) {
				if (keeps_name != (plain(each.first) == plain(each.second->name)))
					continue;
				// A plain module forgets the syntax tree, from which Yosys could derive the old one again.
				RTLIL::Module *result = new RTLIL::Module;
				result->name = each.second->name;
				for (int i = 1; target->has(result->name); i++)
					result->name = RTLIL::IdString(each.second->name.str() + "$" + std::to_string(i));
				edited.module(each.first)->cloneInto(result);
				result->attributes = each.second->attributes;
				target->add(result);
				names[each.first] = result->name;
				installed.push_back(result);
			}
		for (auto module : installed)
			for (auto cell : module->cells())
				if (names.count(cell->type))
					cell->type = names.at(cell->type);
	}

private:
	RTLIL::IdString top_name;
	RTLIL::Design source, edited;
	RTLIL::Module *top = nullptr;			  // In edited.
	std::vector<RTLIL::Module *> origins;		  // The modules of source, by their marks.
	dict<RTLIL::IdString, RTLIL::Module *> origin_of; // For each module of edited, but for black boxes.
	std::map<std::string, std::string> ties, inverses, shown;

	// Without a library, what was added is plain Verilog. The design's own cells do not have their types back yet,
	// so these passes leave them alone.
	void lower_added_logic()
	{
		bool plain_verilog = false;
		for (auto module : edited.modules()) {
			plain_verilog = plain_verilog || !module->processes.empty();
			for (auto cell : module->cells())
				plain_verilog = plain_verilog || !cell->type.isPublic();
		}
		if (!plain_verilog)
			return;
		edited.scratchpad_set_string("proc.latches", "info"); // Lock-up latches are meant, and need no warning.
		Pass::call(&edited, Words{"proc", "-noopt"});
		Pass::call(&edited, Words{"opt_expr", "-mux_undef"}); // Or a latch's data would turn to x as it closes.
		Pass::call(&edited, Words{"simplemap"});
	}

	void restore(RTLIL::Module *module, RTLIL::Module *origin)
	{
		std::vector<RTLIL::Wire *> wires = module->wires();
		for (auto wire : wires) {
			RTLIL::Wire *was = origin->wire(id_in(origin, plain(wire->name)));
			if (was && was->port_id != wire->port_id) // It gave its name to an added port.
				was = nullptr;
			wire->attributes = was ? was->attributes : dict<RTLIL::IdString, RTLIL::Const>();
			wire->is_signed = was && was->is_signed;
			if (was && was->name != wire->name && !wire->port_id && !is_shown(wire))
				module->rename(wire, was->name);
		}
		SigMap old_nets(origin), new_nets(module);
		FfInitVals old_values(&old_nets, origin);
		for (auto wire : wires)
			wire->attributes.erase(ID::init);
		FfInitVals new_values(&new_nets, module);
		std::vector<RTLIL::Cell *> cells = module->cells();
		for (auto cell : cells) {
			RTLIL::Cell *was = origin->cell(id_in(origin, plain(cell->name)));
			cell->attributes = was ? was->attributes : dict<RTLIL::IdString, RTLIL::Const>();
			if (!was)
				continue;
			if (was->name != cell->name)
				module->rename(cell, was->name);
			if (!origin_of.count(cell->type) && plain(cell->type) == plain(was->type)) {
				cell->type = was->type;
				cell->parameters = was->parameters;
			}
			if (was->hasPort(ID::Q) && cell->hasPort(ID::Q) && GetSize(was->getPort(ID::Q)) == GetSize(cell->getPort(ID::Q)))
				new_values.set_init(cell->getPort(ID::Q), old_values(was->getPort(ID::Q)));
		}
		for (auto cell : origin->cells())
			if (cell->type == ID($scopeinfo) && !module->count_id(cell->name)) // It has no Verilog.
				module->addCell(cell->name, cell);
	}

	// A two-level network leaves ports of submodules that nothing drives or needs. As x, they pass Yosys's check.
	void mark_undriven(RTLIL::Module *module)
	{
		SigMap sigmap(module);
		pool<RTLIL::SigBit> driven;
		RTLIL::SigSpec used;
		for (auto name : module->ports) {
			RTLIL::Wire *port = module->wire(name);
			used.append(port);
			if (port->port_input)
				for (auto bit : sigmap(port))
					driven.insert(bit);
		}
		for (auto cell : module->cells())
			for (auto &connection : cell->connections()) {
				RTLIL::Wire *port = origin_of.count(cell->type) ? edited.module(cell->type)->wire(connection.first) : nullptr;
				used.append(connection.second);
				if (!port || port->port_output)
					for (auto bit : sigmap(connection.second))
						driven.insert(bit);
			}
		for (auto bit : sigmap(used))
			if (bit.wire && driven.insert(bit).second)
				module->connect(bit, RTLIL::State::Sx);
	}

	// A made-up name that the vectors use stays public, since the writers would change it.
	bool is_shown(RTLIL::Wire *wire) const
	{
		for (int i = 0; i < wire->width; i++)
			if (shown.count(bit_name(wire, i)))
				return true;
		return false;
	}

	RTLIL::SigBit bit_of_top(const std::string &name)
	{
		for (auto wire : top->wires())
			for (int i = 0; i < wire->width; i++)
				if (bit_name(wire, i) == name)
					return RTLIL::SigBit(wire, i);
		throw Refusal("-tie-off needs the complement of " + name + ", which is inside a submodule. Run \"flatten\" first");
	}

	// used_elsewhere returns the modules that the rest of the design reaches without passing through the top one.
	pool<RTLIL::IdString> used_elsewhere(RTLIL::Design *target)
	{
		pool<RTLIL::IdString> reached;
		std::vector<RTLIL::Module *> pending;
		for (auto module : target->modules())
			if (!source.has(module->name))
				pending.push_back(module);
		while (!pending.empty()) {
			RTLIL::Module *module = pending.back();
			pending.pop_back();
			for (auto cell : module->cells()) {
				RTLIL::Module *child = target->module(instantiated(cell));
				if (child && child->name != top_name && reached.insert(child->name).second)
					pending.push_back(child);
			}
		}
		return reached;
	}
};

// edit_cells runs a job that keeps a module's cells and hierarchy, and returns the ports that it adds.
inline std::vector<AddedPort> edit_cells(RTLIL::Module *original, Copy &copy, const std::string &job, Words flags)
{
	Chip chip(copy);
	Folder folder;
	copy.write(folder);
	flags.push_back("--mapped");
	check(run(folder, job, flags));
	chip.read(folder);
	if (has(flags, "--tie-off"))
		chip.tie_off();
	chip.install(original);
	return chip.added_ports();
}

} // namespace faultline
