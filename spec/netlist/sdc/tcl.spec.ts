import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { SourceText } from '../../../base/text';
import { CONTROL_COMMANDS } from '../../../netlist/sdc/tcl/control';
import { Interpreter } from '../../../netlist/sdc/tcl/interpreter';
import { LIST_COMMANDS } from '../../../netlist/sdc/tcl/lists';
import { STRING_COMMANDS } from '../../../netlist/sdc/tcl/strings';
import { describeWith, scratch } from '../../harness/outside';

function run(script) {
  const tcl = new Interpreter(({ name }) => {
    throw new Error(`no command ${name}`);
  });
  tcl.define({ ...CONTROL_COMMANDS, ...LIST_COMMANDS, ...STRING_COMMANDS });
  return tcl.runFile(new SourceText('top.sdc', script));
}

const SCRIPTS = String.raw`
set a 3; set b "x$a\t${'$'}{a}y \[z\] \x41\101 $"; list $b {$a [b]} a\ b ""
set k 2; set m(a2) 7; set m(b) 8; list $m(a$k) [lsort [array names m]] [array size m] [info exists m(c)] [info exists m]
array set w {x 1 y 2}; unset w(x); list [array get w] [array exists w] [array exists none]
list [expr 5 / 100] [expr 5 / 100.0] [expr -7 / 2] [expr -7 % 3] [expr 10 * 0.2] [expr 2 ** 3 ** 2] [expr {1 - 2 - 3}]
list [expr {1 + 2 * 3 < 8 && !0}] [expr {0 && [error no]}] [expr {1 ? "a" : [error no]}] [expr 0x10 >> 2 | 1] [expr ~5]
list [expr int(2.7)] [expr round(-2.5)] [expr double(3)] [expr max(1, 2.5, 2)] [expr ceil(1.2)] [expr abs(-3)] [expr pow(2, 3)]
set p 10; list [expr $p*.5e-1] [expr {$p == 10.0}] [expr {$p eq "10.0"}] [expr {"a" in {b a}}] [expr {"ab" < "b"}] [expr {true}]
set r {}; foreach {x y} {1 2 3} z {a b c} { lappend r "$x-$y-$z" }; set r
set r {}; for {set i 0} {$i < 9} {incr i 2} { if {$i == 2} continue elseif {$i > 6} then break else { append r $i , } }; set r
set i 0; while 1 { if {[incr i] >= 3} { break } }; set i
proc f {a {b 2} args} { global g; set g $a; return "$a $b [llength $args]" }; list [f 1] [f 4 5 6 7] $g
proc twice {name} { upvar $name v; set v [expr {2 * $v}]; set ::h 1 }; set n 4; twice n; list $n $h
proc fact n { expr {$n < 2 ? 1 : $n * [fact [expr {$n - 1}]]} }; fact 20
set l {a {b c} d\ e "f g"}; list [llength $l] [lindex $l 1 0] [lindex $l end-1] [lindex $l 9] [lrange $l 1 end] [lreverse $l]
list [lreplace {a b c} 1 1] [lreplace {a b c} 0 0 ""] [lreplace {a b c} -1 -1] [lreplace {a b c} 1 end x y] [linsert {a b} end c]
set l {ab a[0] cb}; list [lsearch $l *b] [lsearch -exact $l {a[0]}] [lsearch $l {a[0]}] [lsearch -all -inline -not $l a*] [lsearch -regexp $l ^c]
list [lsort -integer -decreasing {9 10 2}] [lsort -unique {b a b}] [lsort -dictionary {a10 a9}] [concat a {b c} {} { d }] [join {a {b c}} /]
list [split a/b//c /] [split abc {}] [split {}] {*}{1 2} {*}[list] [lassign {1 2 3} u v] $v
list [string match {a*[0-9]\*} abc7*] [string match -nocase A?C abc] [string match a*a a] [string map {a 1 ab 2 1 3} abab] [string trim xax x]
list [string range abcdef 1 end-2] [string first c abc] [string equal a a] [string is double 1e3] [string toupper a] [string length {a b}]
format {%s[%d] %5.2f %-3s| %03d %x %g %%} q 3 3.14159 a -7 255 0.5
list [regexp {^(\w+)\[(\d+)\]$} {q[12]} all bus bit] $bus $bit [regsub -all {(a)b} abab {\1&}] [regexp -inline -all {\d} a1b2]
list [switch b { a - b { list 1 } default { list 2 } }] [switch -glob -- zz { a* { list 1 } default { list 2 } }]
list [catch { error oops } message] $message [catch { set fine 1 }] [catch { set missing }] [eval list a {b c}]
list [file join a /b c] [file dirname a/b.sdc] [file tail a/b.sdc] [file rootname a/b.sdc] [llength [list a\{ \\ \}]]
`
  .trim()
  .split('\n')
  .concat(
    '# a comment \\\nerror hidden\nlist a \\\n   {b \\\n  c} ;# another\n',
    'if 1 {\n  # {}\n  set a [list x\n]\n}',
  );

// OpenSTA is a Tcl shell.
describeWith('sta')('Tcl', () => {
  let expected;
  beforeAll(() => {
    const files = Object.fromEntries(SCRIPTS.map((script, place) => [`${place}.tcl`, script]));
    const all = Object.keys(files).map((name) => `puts [[interp create] eval source ${name}]`);
    const folder = scratch({ ...files, 'all.tcl': all.join('\n') });
    const flags = ['-no_splash', '-no_init', '-exit', join(folder, 'all.tcl')];
    expected = execFileSync('sta', flags, { cwd: folder, encoding: 'utf8' }).split('\n');
  });

  it.each(SCRIPTS.map((script, place) => [script, place]))('agrees with a real one on %s', (script, place) => {
    expect(run(script)).toBe(expected[place]);
  });
});

describe('faulty Tcl', () => {
  it.each([
    ['set a {\n', '1:7: this "{" is never closed'],
    ['\nset a [list "b]', '2:13: this " has no closing "'],
    ['set a {b}c', '1:10: a space must follow the closing }'],
    ['if 1 {\n\n  list $b\n}', '3:3: the variable "b" has no value'],
    ['list $::env(NOT_THERE)', '1:1: the environment variable NOT_THERE is not set'],
    ['expr {1 +\n period}', '2:2: "period" is not a value'],
    ['expr 1 / 0', '1:1: this divides by zero'],
    ['expr 1 / 0.0', '1:1: the result is not a finite number'],
    ['lsort -command f {a b}', '1:1: "lsort -command" is not supported'],
    ['break', '1:1: "break" is outside a loop'],
    ['proc f {} { catch f }; f', '1:13: commands call each other more than 200 deep'],
    ['['.repeat(5000), '1:202: this is nested more than 200 deep'],
    ['set a x; while 1 { append a $a }', '1:20: this makes too long a value'],
    [
      `set a ${'x'.repeat(1e6)}; while 1 { catch { string length $a } }`,
      'the SDC files run more than 5,000,000 commands',
    ],
  ])('is refused at its place, case %#', (script, message) => {
    expect(() => run(script)).toThrow(message);
  });
});
