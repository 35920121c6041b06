//! A SystemVerilog fast SC decoder, its assembler and its generator.
