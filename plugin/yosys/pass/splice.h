// Puts a network in the place of a module's gates. Flip-flops, black boxes and ports are never rebuilt:
// only what feeds them changes, and a gate goes only when nothing reads it any more.
#pragma once

#include "sweep.h"

namespace faultline {

struct AddedPort {
	RTLIL::IdString name;
	bool output;
	int width;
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
			pins[name] = RTLIL::SigSpec(module->addWire(NEW_ID, network->wire(name)->width)).to_sigbit_vector();
		for (auto wire : module->wires())
			for (int i = 0; i < wire->width; i++)
				bits[bit_name(wire, i)] = RTLIL::SigBit(wire, i);
		SigMap sigmap(module);
		std::string verb, network_port, kind, name, place;
		for (int offset; wiring >> verb >> network_port >> offset >> kind >> name >> place;) {
			RTLIL::SigBit &pin = pins.at(public_id(network_port))[offset];
			bool drives = verb == "drive";
			if (kind == "new")
				pin = new_port(public_id(name), drives);
			else if (kind == "port")
				join_port(pin, name, atoi(place.c_str()), drives);
			else if (kind == "loop")
				pin = loops.emplace(name, pin).first->second;
			else if (kind == "state")
				join_state(pin, name, place, sigmap);
			else
				join_cell(pin, name, place, drives);
		}
		if (!wiring.eof())
			throw Refusal("cannot read the wiring of the network");
		RTLIL::Cell *instance = module->addCell(module->uniquify(instance_name), network->name);
		for (auto &pin : pins)
			instance->setPort(pin.first, pin.second);
		module->rewrite_sigspecs(swapped);
		module->rewrite_sigspecs(displaced);
		module->connect(outputs);
		remove_unread_gates(module);
	}

private:
	RTLIL::Module *module, *network;
	std::map<std::string, RTLIL::SigBit> bits;		// By faultline's name for them.
	std::map<std::string, RTLIL::SigBit> loops;		// The wire that closes each cut in a loop again.
	dict<RTLIL::IdString, std::vector<RTLIL::SigBit>> pins; // What each port of the network is connected to.
	Substitution swapped;					// Exchanges two names of a state.
	Substitution displaced;					// Moves all that was on a bit of an output to a new wire.
	RTLIL::SigSig outputs;					// Those bits, and the network's signals for them.

	// The vectors name the port, so it is whatever else has that name that gives way.
	RTLIL::Wire *new_port(RTLIL::IdString name, bool output)
	{
		if (module->count_id(name)) {
			RTLIL::IdString other = module->uniquify(name);
			log("Renaming %s to %s, to free its name for a port.\n", plain(name).c_str(), plain(other).c_str());
			module->rename(name, other);
		}
		added.push_back({name, output, 1});
		return add_port(module, name, output, 1);
	}

	void join_port(RTLIL::SigBit &pin, const std::string &name, int offset, bool drives)
	{
		RTLIL::Wire *port = module->wire(id_in(module, name));
		if (!port || !port->port_id || offset >= port->width)
			throw Refusal("cannot find the port " + name + " again");
		RTLIL::SigBit bit(port, offset);
		if (!drives) {
			pin = bit;
			return;
		}
		RTLIL::Wire *old = module->addWire(NEW_ID);
		displaced.rules[bit] = old;
		outputs.first.append(bit);
		outputs.second.append(pin);
		// An output that showed a flip-flop may be the wire that holds its initial value.
		auto init = port->attributes.find(ID::init);
		if (init == port->attributes.end() || offset >= GetSize(init->second))
			return;
		RTLIL::SigSpec values = init->second;
		old->attributes[ID::init] = values.extract(offset, 1).as_const();
		values[offset] = RTLIL::State::Sx;
		init->second = values.as_const();
	}

	// Of a state's names, the vectors use one. With the flip-flop right on that wire, opt_clean and the writers use it too.
	void join_state(RTLIL::SigBit &pin, const std::string &name, const std::string &state, const SigMap &sigmap)
	{
		join_cell(pin, name, "Q", false);
		auto named = bits.find(state);
		if (named == bits.end() || sigmap(named->second) != sigmap(pin))
			return;
		swapped.rules[pin] = named->second;
		swapped.rules[named->second] = pin;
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
};

} // namespace faultline
