// Heats while it is switched on and the room is not warm.
module control (input on, warm, output heat);
  wire cold;
  not (cold, warm);
  and (heat, on, cold);
endmodule
