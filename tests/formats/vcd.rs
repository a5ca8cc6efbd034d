//! Value change dumps.

use panelseq::internals::time::Time;

use super::*;

/// With a wire `EN`, known as `!`, and times in microseconds.
pub fn dump(declarations: &str, changes: &str) -> String {
    format!("$timescale\n 1us\n$end\n$var wire 1 ! EN $end\n{declarations}\n$enddefinitions $end\n{changes}")
}

#[test]
fn identifiers_may_look_like_anything() {
    let wires = "$scope module  $end $var wire 1 # A $end $var wire 1 $ B $end $var reg 1 00 C $end $upscope $end";
    let text = dump(wires, "0! 0# 1$ 100\n#1000 1# 0$ $comment #1 1! $end\n#3000000000 000 b1 !\n#3000000001\n");
    assert_eq!(clean(text), "EN low 3000000 | A low 1 | B high 1 | C high 3000000");
}

#[test]
fn vectors_aliases_and_namesakes() {
    let wires = "$scope module a $end $var wire 1 ! EN $end $var wire 1 ! BL $end $var wire 1 x clk $end $upscope $end\n\
                 $scope module b $end $var wire 1 y clk $end $var wire 2 q bus [5:4] $end $upscope $end";
    let text = dump(wires, "#0 $dumpvars 0! 0x 1y bx q $end\n#1000 1! b1 q\n#2000 b10 q\n");
    assert_eq!(
        clean(text.replace("bx q", "b0 q")),
        "EN low 1 | BL low 1 | a.clk low | b.clk high | bus[4] low 1 2 | bus[5] low 2"
    );
    assert!(summary(&read(text)).ends_with("bus[4] high 2 | bus[5] low 2"));
}

#[test]
fn unknown_levels_are_gaps() {
    assert_eq!(summary(&read(dump("", "#0 x!\n#1000 1!\n#2000 z!\n#3000 1!\n#4000 0!\n"))), "EN high 4 ?2..3");
}

#[test]
fn a_real_holds_its_value_until_a_sample_before_the_next() {
    let changes = "#0 0! r0 v\n#5000 r3.3 v\n#9000\n";
    assert_eq!(clean(dump("$var real 64 v VDD $end", changes)), "EN low | VDD 0=0 4.999=0 5=3.3 9=3.3");
    let capture = read(dump("$comment Acquisition with 2/8 channels at 1 kHz $end $var real 64 v VDD $end", changes));
    assert_eq!(summary(&capture), "EN low | VDD 0=0 4=0 5=3.3 9=3.3");
    assert_eq!(capture.channels[1].resolution, Time::ms(1));
}

#[test]
fn the_resolution_is_never_finer_than_the_timescale() {
    for (scale, resolution, edge) in
        [("10 ms", Time::ms(10), "EN low 20000"), ("100fs", Time::us(1), "EN low 0.0000002")]
    {
        let capture = read(dump("", "#0 0!\n#2000 1!\n").replace("1us", scale));
        assert_eq!((capture.channels[0].resolution, summary(&capture).as_str()), (resolution, edge));
    }
}

#[test]
fn damage_is_reported_with_its_line() {
    refused(dump("", "#5 0!\n#4 1!\n"), "line 8: time runs backwards");
    refused(dump("", "#5 0?\n"), "line 7: no $var has the identifier \"?\"");
    refused(dump("", "#5 0!\noops\n"), "line 8: \"oops\" is neither");
    refused(dump("", "").replace("1us", "soon"), "line 1: \"soon\" is not a timescale");
    refused("$timescale 1ns $end\n$var wire 1 ! EN", "ends before $enddefinitions");
    assert!(refused("$var wire 1 ! EN $end $enddefinitions $end #0 0!\n", "--time-unit").settings_may_help());
    let cut = read(dump("", "#0 0!\n#2000 1!\n#30"));
    assert_eq!((summary(&cut).as_str(), cut.span().end), ("EN low 2", Time::ms(2)));
    assert_warns(&cut, "cut off in line 9");
}
