/** These only ask for output, or mark text for other tools. */
export const WITHOUT_EFFECT = /^\.(title|print|plot|probe|save|graph|width|op|(un)?prot(ect)?|backanno|csparam)$/;
export const ANALYSES = /^\.(ac|dc|noise|tf|sens|pz|disto|four|fft|meas|measure|step|pss|sp)$/;
export const SETTINGS = /^\.(opt|options?|temp|tran)$/;

/** Those to suggest for a misspelt one. */
export const USUAL_DIRECTIVES =
  '.subckt .ends .model .param .func .include .lib .global .ic .nodeset .option .temp .tran .end'.split(' ');
const OTHERS = /^\.(macro|eom|params|parameters?|global_param|incl?|endl|dcvolt|connect|if|elseif|else|endif|control)$/;

export function isDirective(keyword: string): boolean {
  return (
    USUAL_DIRECTIVES.includes(keyword) ||
    [WITHOUT_EFFECT, ANALYSES, SETTINGS, OTHERS].some((kind) => kind.test(keyword))
  );
}
