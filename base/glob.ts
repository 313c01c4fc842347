/** `*` stands for any text and `?` for one character. Goes back only to the last `*`, so never takes exponential time. */
export function matchesGlob(glob: string, text: string): boolean {
  let [at, read, star, resume] = [0, 0, -1, 0];
  while (read < text.length) {
    if (glob[at] === '*') {
      star = at++;
      resume = read;
    } else if (glob[at] === '?' || glob[at] === text[read]) {
      at++;
      read++;
    } else if (star < 0) return false;
    else {
      at = star + 1;
      read = ++resume;
    }
  }
  while (glob[at] === '*') at++;
  return at === glob.length;
}
