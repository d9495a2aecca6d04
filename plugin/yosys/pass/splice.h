// Puts a network in the place of a module's gates. Flip-flops, black boxes and ports are never rebuilt:
// only what feeds them changes, and a gate goes only when nothing reads it any more.
#pragma once

#include "handover.h"

namespace faultline {

struct AddedPort {
	RTLIL::IdString name;
	bool output;
};

class Splicer {
public:
	std::vector<AddedPort> added;

	// Both modules are in one design, which also has the black boxes.
	Splicer(RTLIL::Module *module, RTLIL::Module *network) : module(module), network(network) {}

	// connect follows the wiring list that package yosysedit describes, and removes what the network replaces.
	void connect(std::istream &wiring, const std::string &instance_name)
	{
		for (auto name : network->ports)
			pins[name] = module->addWire(NEW_ID, network->wire(name)->width);
		std::string verb, network_port, kind, name, place;
		for (int offset; wiring >> verb >> network_port >> offset >> kind >> name >> place;) {
			RTLIL::SigSpec &pin = pins.at(public_id(network_port));
			bool drives = verb == "drive";
			if (kind == "new")
				pin[offset] = new_port(public_id(name), drives);
			else if (kind == "port")
				join_port(pin[offset], name, atoi(place.c_str()), drives);
			else
				join_cell(pin[offset], name, place, drives);
		}
		if (!wiring.eof())
			throw Refusal("cannot read the wiring of the network");
		free_outputs();
		RTLIL::Cell *instance = module->addCell(module->uniquify(instance_name), network->name);
		for (auto &pin : pins)
			instance->setPort(pin.first, pin.second);
		remove_unread_gates();
	}

	void operator()(RTLIL::SigSpec &signal) { signal.replace(displaced); }

private:
	RTLIL::Module *module, *network;
	dict<RTLIL::IdString, RTLIL::SigSpec> pins;   // What each port of the network is connected to.
	dict<RTLIL::SigBit, RTLIL::SigBit> displaced; // For a bit of an output, the wire that its old gate now drives.

	// The vectors name the port, so it is whatever else has that name that gives way.
	RTLIL::Wire *new_port(RTLIL::IdString name, bool output)
	{
		if (module->count_id(name)) {
			RTLIL::IdString other = module->uniquify(name);
			log("Renaming %s to %s, to free its name for a port.\n", plain(name).c_str(), plain(other).c_str());
			module->rename(name, other);
		}
		added.push_back({name, output});
		return add_port(module, name, output);
	}

	void join_port(RTLIL::SigBit &pin, const std::string &name, int offset, bool drives)
	{
		RTLIL::Wire *port = module->wire(id_in(module, name));
		if (!port || !port->port_id || offset >= port->width)
			throw Refusal("cannot find the port " + name + " again");
		if (drives)
			displaced[RTLIL::SigBit(port, offset)] = module->addWire(NEW_ID);
		pin = RTLIL::SigBit(port, offset);
	}

	void join_cell(RTLIL::SigBit &pin, const std::string &name, const std::string &pin_name, bool drives)
	{
		RTLIL::Cell *cell = module->cell(id_in(module, name));
		RTLIL::IdString port;
		int offset;
		if (!cell || !find_pin(cell, pin_name, port, offset))
			throw Refusal("cannot find the pin " + pin_name + " of " + name + " again");
		RTLIL::SigSpec signal = cell->hasPort(port) ? cell->getPort(port) : RTLIL::SigSpec();
		if (signal.empty()) // An open output of a black box.
			return;
		if (drives) {
			signal[offset] = pin;
			cell->setPort(port, signal);
		} else {
			pin = signal[offset];
		}
	}

	bool find_pin(RTLIL::Cell *cell, const std::string &pin_name, RTLIL::IdString &port, int &offset) const
	{
		RTLIL::Module *box = module->design->module(cell->type);
		port = public_id(pin_name), offset = 0;
		if (cell->hasPort(port) || (box && box->wire(port)))
			return true;
		size_t bracket = pin_name.rfind('[');
		if (bracket == std::string::npos || bracket == 0)
			return false;
		port = public_id(pin_name.substr(0, bracket)), offset = atoi(pin_name.c_str() + bracket + 1);
		RTLIL::Wire *declared = box ? box->wire(port) : nullptr;
		if (!declared)
			return cell->hasPort(port) && offset >= 0 && offset < GetSize(cell->getPort(port));
		offset -= declared->start_offset;
		if (declared->upto)
			offset = declared->width - 1 - offset;
		return offset >= 0 && offset < declared->width;
	}

	// free_outputs moves the old gates, and all else that is joined to an output, to wires of their own.
	void free_outputs() { module->rewrite_sigspecs(*this); }

	void remove_unread_gates()
	{
		SigMap sigmap(module);
		dict<RTLIL::SigBit, RTLIL::Cell *> unread;
		std::vector<RTLIL::SigSpec> read;
		for (auto name : module->ports)
			read.push_back(module->wire(name));
		for (auto cell : module->cells())
			if (is_gate(cell))
				unread[sigmap(cell->getPort(ID::Y))[0]] = cell;
			else
				for (auto &connection : cell->connections())
					read.push_back(connection.second);
		int kept = 0;
		while (!read.empty()) {
			RTLIL::SigSpec signal = sigmap(read.back());
			read.pop_back();
			for (auto bit : signal) {
				if (!unread.count(bit))
					continue;
				for (auto &connection : unread.at(bit)->connections())
					read.push_back(connection.second);
				unread.erase(bit);
				kept++;
			}
		}
		for (auto &gate : unread)
			module->remove(gate.second);
		remove_wires(sigmap, unread);
		log("Replaced %d gates of %s.\n", GetSize(unread), plain(module->name).c_str());
		if (kept > 0)
			log("Kept %d gates that make clocks. No test covers them.\n", kept);
	}

	void remove_wires(const SigMap &sigmap, const dict<RTLIL::SigBit, RTLIL::Cell *> &gone)
	{
		pool<RTLIL::Wire *> wires;
		for (auto wire : module->wires()) {
			int count = 0;
			for (auto bit : sigmap(wire))
				count += gone.count(bit);
			if (count > 0 && wire->get_bool_attribute(ID::keep))
				log_warning("The wire %s is marked keep, but the gates that drove it are replaced.\n", plain(wire->name).c_str());
			if (count > 0 && count == wire->width)
				wires.insert(wire);
		}
		std::vector<RTLIL::SigSig> connections;
		for (auto &connection : module->connections()) {
			RTLIL::SigSig rest;
			for (int i = 0; i < GetSize(connection.first); i++)
				if (!gone.count(sigmap(connection.first[i]))) {
					rest.first.append(connection.first[i]);
					rest.second.append(connection.second[i]);
				}
			if (!rest.first.empty())
				connections.push_back(rest);
		}
		module->new_connections(connections);
		module->remove(wires);
	}
};

} // namespace faultline
