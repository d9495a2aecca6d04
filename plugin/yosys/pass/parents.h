// Brings the ports that a module has gained up through every module above it.
#pragma once

#include "splice.h"

namespace faultline {

class Parents {
public:
	// The constructor changes nothing, and refuses instances that a later "hierarchy" would build anew.
	explicit Parents(RTLIL::Module *module) : design(module->design), start(module->name)
	{
		std::vector<RTLIL::IdString> pending = {start};
		while (!pending.empty()) {
			RTLIL::IdString child = pending.back();
			pending.pop_back();
			for (auto parent : design->modules())
				for (auto cell : parent->cells())
					if (is_instance(cell, child)) {
						if (!waiting.count(parent->name))
							pending.push_back(parent->name);
						waiting[parent->name]++;
						instances[child].push_back(cell);
					}
		}
		if (waiting.count(start))
			throw Refusal(plain(start) + " contains itself");
	}

	// Each instance gets ports of its own, so that each can be tested and some can carry a complement.
	void wire_up(const std::vector<AddedPort> &added)
	{
		const dict<RTLIL::IdString, int> changing = waiting;
		dict<RTLIL::IdString, std::vector<AddedPort>> gained;
		gained[start] = added;
		std::vector<RTLIL::IdString> ready = {start};
		while (!ready.empty()) {
			RTLIL::IdString child = ready.back();
			ready.pop_back();
			const std::vector<AddedPort> ports = gained[child];
			for (auto cell : instances[child]) {
				RTLIL::Module *parent = cell->module;
				std::string prefix = changing.at(parent->name) > 1 ? identifier(plain(cell->name)) + "_" : "";
				for (auto &port : ports) {
					RTLIL::IdString name = parent->uniquify(public_id(prefix + plain(port.name)));
					cell->setPort(port.name, add_port(parent, name, port.output, port.width));
					gained[parent->name].push_back({name, port.output, port.width});
					log("Added the %s %s to %s, for %s of %s.\n", port.output ? "output" : "input", plain(name).c_str(),
					    plain(parent->name).c_str(), plain(port.name).c_str(), plain(cell->name).c_str());
				}
				if (--waiting[parent->name] == 0)
					ready.push_back(parent->name);
			}
		}
	}

private:
	RTLIL::Design *design;
	RTLIL::IdString start;
	dict<RTLIL::IdString, std::vector<RTLIL::Cell *>> instances; // Of each module that gains ports.
	dict<RTLIL::IdString, int> waiting;			     // For each parent, its instances that are not wired yet.

	static bool is_instance(RTLIL::Cell *cell, RTLIL::IdString of)
	{
		if (instantiated(cell) != of)
			return false;
		bool unresolved = cell->type != of || !cell->parameters.empty() || cell->get_bool_attribute(ID(wildcard_port_conns));
		for (auto &connection : cell->connections())
			unresolved = unresolved || !connection.first.isPublic();
		if (unresolved)
			throw Refusal("the instance " + plain(cell->name) + " in " + plain(cell->module->name) +
				      " is not resolved yet. Run \"hierarchy -top NAME\" first");
		return true;
	}

	static std::string identifier(std::string name)
	{
		for (char &c : name)
			if (!isalnum(static_cast<unsigned char>(c)))
				c = '_';
		return name;
	}
};

} // namespace faultline
