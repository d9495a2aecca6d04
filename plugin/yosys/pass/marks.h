// Puts the verdicts of a syndrome analysis on wires, as attributes.
#pragma once

#include "handover.h"

namespace faultline {

inline RTLIL::IdString mark_for(const std::string &verdict) { return public_id("faultline_" + verdict); }

class Marker {
public:
	// Each line of the list is "VERDICT NET FAULT".
	explicit Marker(std::istream &list)
	{
		for (std::string verdict, net, fault; list >> verdict >> net && list.get() && std::getline(list, fault);)
			unplaced[net].push_back({verdict, fault});
	}

	void mark(RTLIL::Module *top)
	{
		std::vector<std::pair<RTLIL::Module *, std::string>> instances = {{top, ""}};
		while (!instances.empty()) {
			auto instance = instances.back();
			instances.pop_back();
			mark_instance(instance.first, instance.second);
			for (auto cell : instance.first->cells())
				if (RTLIL::Module *child = top->design->module(cell->type))
					instances.push_back({child, instance.second + plain(cell->name) + "."});
		}
		for (auto &wire : marked)
			for (auto &list : wire.second)
				wire.first->set_string_attribute(mark_for(list.first), list.second);
		log("\nMarked %d wires. \"select a:faultline_untestable\" finds those that the test cannot see.\n", GetSize(marked));
		if (!unplaced.empty())
			warnings().push_back(std::to_string(unplaced.size()) + " nets with faults, such as " + unplaced.begin()->first +
					     ", have no wire to mark. Run \"techmap\" first to give each gate one.\n");
	}

private:
	struct Finding {
		std::string verdict, fault;
	};
	std::map<std::string, std::vector<Finding>> unplaced; // By net.
	std::set<RTLIL::Module *> cleared;
	// By wire and verdict. Yosys copies an attribute bit by bit, so each is set only once.
	std::map<RTLIL::Wire *, std::map<std::string, std::string>> marked;

	void mark_instance(RTLIL::Module *module, const std::string &prefix)
	{
		if (cleared.insert(module).second)
			for (auto wire : module->wires())
				for (auto verdict : {"untestable", "redundant", "undecided"})
					wire->attributes.erase(mark_for(verdict));

		// A net has one name in the report, but every wire that carries it is marked.
		SigMap sigmap(module);
		dict<RTLIL::SigBit, std::vector<Finding>> findings;
		for (auto wire : module->wires())
			for (int i = 0; i < wire->width; i++) {
				auto found = unplaced.find(prefix + bit_name(wire, i));
				if (found == unplaced.end())
					continue;
				auto &list = findings[sigmap(RTLIL::SigBit(wire, i))];
				list.insert(list.end(), found->second.begin(), found->second.end());
				unplaced.erase(found);
			}
		for (auto wire : module->wires())
			for (auto bit : sigmap(wire))
				if (findings.count(bit))
					for (auto &finding : findings.at(bit)) {
						std::string &list = marked[wire][finding.verdict];
						list += (list.empty() ? "" : " ") + finding.fault;
					}
	}
};

} // namespace faultline
