/**
 * Whether ngspice only says that a parameter of a BSIM model is outside its usual range. A foundry fits each bin of its
 * models freely, so for those that is nothing to correct.
 */
export function isRangeCheck(remark: string): boolean {
  return /^warning: *(?!p[ds] )\w+ = \S+ (is|may be) (negative|too|larger|less|smaller|greater|not positive)/i.test(
    remark,
  );
}
