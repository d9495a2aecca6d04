xor (sum, a, b);
and (carry, a, b);
