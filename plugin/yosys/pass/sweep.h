// Removes the old logic. opt_clean would also remove flip-flops that nothing reads, which the vectors name.
#pragma once

#include "handover.h"

namespace faultline {

// Substitution is for Module::rewrite_sigspecs.
struct Substitution {
	dict<RTLIL::SigBit, RTLIL::SigBit> rules;
	void operator()(RTLIL::SigSpec &signal) const { signal.replace(rules); }
};

typedef dict<RTLIL::SigBit, std::vector<RTLIL::Cell *>> GatesByOutput; // Several on a three-state bus.

// remove_wires removes those of gates that are gone, and inner constants, which would be faults that no test finds.
inline void remove_wires(RTLIL::Module *module, const SigMap &sigmap, const GatesByOutput &gone)
{
	Substitution dead;
	pool<RTLIL::Wire *> wires;
	for (auto wire : module->wires()) {
		int count = 0;
		for (int i = 0; i < wire->width && !wire->port_id; i++) {
			RTLIL::SigBit bit(wire, i), net = sigmap(bit);
			if (!net.wire || gone.count(net)) {
				dead.rules[bit] = net;
				count++;
			}
		}
		if (count > 0 && wire->get_bool_attribute(ID::keep))
			warnings().push_back("The wire " + plain(wire->name) + " is marked keep, but the logic that drove it is replaced.\n");
		if (count > 0 && count == wire->width)
			wires.insert(wire);
	}
	std::vector<RTLIL::SigSig> connections;
	for (auto &connection : module->connections()) {
		RTLIL::SigSig rest;
		for (int i = 0; i < GetSize(connection.first); i++)
			if (!dead.rules.count(connection.first[i])) {
				rest.first.append(connection.first[i]);
				rest.second.append(connection.second[i]);
			}
		if (!rest.first.empty())
			connections.push_back(rest);
	}
	module->new_connections(connections);
	module->rewrite_sigspecs(dead);
	module->remove(wires);
}

inline void remove_unread_gates(RTLIL::Module *module)
{
	SigMap sigmap(module);
	GatesByOutput unread;
	std::vector<RTLIL::SigSpec> read;
	for (auto name : module->ports)
		read.push_back(module->wire(name));
	for (auto cell : module->cells()) {
		if (is_gate(cell))
			unread[sigmap(cell->getPort(ID::Y))[0]].push_back(cell);
		else
			for (auto &connection : cell->connections())
				read.push_back(connection.second);
	}
	int kept = 0;
	while (!read.empty()) {
		RTLIL::SigSpec signal = sigmap(read.back());
		read.pop_back();
		for (auto bit : signal) {
			if (!unread.count(bit))
				continue;
			for (auto gate : unread.at(bit)) {
				for (auto &connection : gate->connections())
					read.push_back(connection.second);
				kept += !is_three_state(gate);
			}
			unread.erase(bit);
		}
	}
	int replaced = 0;
	for (auto &net : unread)
		for (auto gate : net.second) {
			module->remove(gate);
			replaced++;
		}
	remove_wires(module, sigmap, unread);
	log("Replaced %d gates of %s.\n", replaced, plain(module->name).c_str());
	if (kept > 0)
		log("Kept %d gates that make clocks or open latches. No test covers them.\n", kept);
}

} // namespace faultline
