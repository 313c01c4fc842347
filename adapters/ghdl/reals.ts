import type { HdlPort } from '../../support/hdl/signals';
import type { Interface } from './entities';

export const REAL_VECTOR = 'bit_vector(63 downto 0)';

/** Declares `tutti_bits_of`, and for each real port a function `tutti_to_N` that gives just its subtype, as VHDL demands. */
export function realConversions(declared: readonly Interface[], ports: readonly HdlPort[]): string {
  const conversion = ({ subtype }: Interface, index: number): string => `
  subtype tutti_volts_${index} is ${subtype};
  function tutti_to_${index}(tutti_given : tutti_double) return tutti_volts_${index} is
  begin
    return tutti_real_of(tutti_given);
  end;`;
  const conversions = declared.flatMap((port, index) => (ports[index].isReal ? conversion(port, index) : []));
  return conversions.length > 0 ? CONVERSIONS + conversions.join('') : '';
}

/** Between a real and its bits in IEEE 754, exactly. What is too small to be a normal number becomes 0. */
const CONVERSIONS = `
  subtype tutti_double is ${REAL_VECTOR};
  function tutti_real_of(tutti_given : tutti_double) return real is
    variable tutti_number : real := 0.0;
    variable tutti_power : natural := 0;
  begin
    for i in 62 downto 52 loop tutti_power := 2 * tutti_power + bit'pos(tutti_given(i)); end loop;
    if tutti_power = 0 then return 0.0; end if;
    for i in 0 to 51 loop tutti_number := (tutti_number + real(bit'pos(tutti_given(i)))) / 2.0; end loop;
    tutti_number := tutti_number + 1.0;
    for i in 1024 to tutti_power loop tutti_number := tutti_number * 2.0; end loop;
    for i in tutti_power to 1022 loop tutti_number := tutti_number / 2.0; end loop;
    if tutti_given(63) = '1' then return -tutti_number; end if;
    return tutti_number;
  end;
  function tutti_bits_of(tutti_given : real) return tutti_double is
    variable tutti_result : tutti_double;
    variable tutti_rest : real := abs tutti_given;
    variable tutti_power : natural := 1023;
  begin
    while tutti_rest >= 2.0 and tutti_power < 2047 loop
      tutti_rest := tutti_rest / 2.0;
      tutti_power := tutti_power + 1;
    end loop;
    if tutti_rest = 0.0 then return tutti_result; end if;
    while tutti_rest < 1.0 and tutti_power > 0 loop
      tutti_rest := tutti_rest * 2.0;
      tutti_power := tutti_power - 1;
    end loop;
    if tutti_power = 0 then return tutti_result; end if;
    if not (tutti_rest >= 1.0) then return (others => '1'); end if;
    if tutti_given < 0.0 then tutti_result(63) := '1'; end if;
    for i in 52 to 62 loop
      tutti_result(i) := bit'val(tutti_power mod 2);
      tutti_power := tutti_power / 2;
    end loop;
    for i in 51 downto 0 loop
      if tutti_rest >= 1.0 then tutti_rest := tutti_rest - 1.0; end if;
      tutti_rest := tutti_rest * 2.0;
      if tutti_rest >= 1.0 then tutti_result(i) := '1'; end if;
    end loop;
    return tutti_result;
  end;`;
