import type { Command } from 'commander';
import { CATALOGUE, type Explanation } from '../base/catalogue';
import { didYouMean, inputError } from '../base/diagnostic';

export function addExplainCommand(program: Command): void {
  program
    .command('explain')
    .description('say what the code of an error or a warning means, and what to do')
    .argument('[code]', 'the name in brackets at the end of a message (default: list them all)')
    .addHelpText('after', '\nExample:\n  tutti explain undriven-input')
    .action((code?: string) => console.log(code === undefined ? listCodes() : explain(code.replace(/^\[|]$/g, ''))));
}

function explain(code: string): string {
  const explanations = new Map(Object.values(CATALOGUE).flatMap((topic) => Object.entries<Explanation>(topic)));
  const explanation = explanations.get(code);
  if (explanation) return [code, ...explanation].join('\n  ');
  const hint = didYouMean(code, explanations.keys()) ?? '"tutti explain" lists them all';
  throw inputError('unknown-code', `there is no code "${code}"`, undefined, hint);
}

function listCodes(): string {
  const topics = Object.entries(CATALOGUE).map(([title, topic]) => {
    const lines = Object.entries<Explanation>(topic).map(([code, [meaning]]) => `  ${code.padEnd(25)}${meaning}`);
    return [title, ...lines].join('\n');
  });
  return topics.join('\n\n');
}
