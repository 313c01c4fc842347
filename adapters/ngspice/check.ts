import { SimulationError } from '../../backplane/contract';
import type { Diagnostics, Location } from '../../base/diagnostic';
import { type DeckLine, type Design, inputNodesOf } from './design';
import { type Message, readMessages } from './messages';
import { Reply, Status } from './protocol';
import { deckOf, Session } from './session';

/** Has ngspice read the deck, so that its faults are found before the run. Errors are thrown together. */
export function checkDesign(design: Design, at: Location, diagnostics: Diagnostics): void {
  const deck = deckOf(design, inputNodesOf(design));
  for (const message of tryDeck(design, deck)) {
    diagnostics.all.push({ code: 'ngspice', ...message, at: message.at ?? at });
  }
  diagnostics.throwIfErrors();
}

function tryDeck({ setup }: Design, deck: readonly DeckLine[]): Message[] {
  let session: Session | undefined;
  try {
    const opened = (session = new Session(setup));
    const prints = opened.open(deck, undefined, () => opened.takePrints());
    const messages = readMessages(prints, deck);
    if (opened.reply[Reply.Status] === Status.Failed && !messages.some(({ severity }) => severity === 'error')) {
      messages.push({ severity: 'error', message: 'ngspice gave up on the circuit' });
    }
    return messages;
  } catch (error) {
    if (!(error instanceof SimulationError)) throw error;
    return [{ severity: 'error', message: `on reading the circuit, ${error.message}` }];
  } finally {
    session?.close();
  }
}
