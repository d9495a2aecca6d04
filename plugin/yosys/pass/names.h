// Translates between Yosys's identifiers and the names that faultline reads in its Verilog.
#pragma once

#include "process.h"

namespace faultline {

inline bool starts(const std::string &text, const char *prefix) { return text.rfind(prefix, 0) == 0; }

inline std::string plain(RTLIL::IdString id)
{
	std::string name = id.str();
	return name[0] == '\\' ? name.substr(1) : name;
}

inline RTLIL::IdString public_id(const std::string &name) { return RTLIL::IdString("\\" + name); }

// id_in undoes plain, for a wire or cell of a module.
inline RTLIL::IdString id_in(RTLIL::Module *module, const std::string &name)
{
	return name[0] == '$' && !module->count_id(public_id(name)) ? RTLIL::IdString(name) : public_id(name);
}

inline std::string bit_name(RTLIL::Wire *wire, int offset)
{
	if (wire->width == 1)
		return plain(wire->name);
	return plain(wire->name) + "[" + std::to_string(wire->start_offset + (wire->upto ? wire->width - 1 - offset : offset)) + "]";
}

// add_port adds a port after all others.
inline RTLIL::Wire *add_port(RTLIL::Module *module, RTLIL::IdString name, bool output, int width)
{
	RTLIL::Wire *wire = module->addWire(name, width);
	wire->port_input = !output;
	wire->port_output = output;
	module->ports.push_back(name);
	wire->port_id = GetSize(module->ports);
	return wire;
}

} // namespace faultline
