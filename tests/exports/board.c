/* A simulated board: runs an exported header for two cycles on a simulated clock, and prints what a scope would see. */

#include <stdio.h>

#include "panel_power.h"

struct line {
    const char *name;
    double volts;           /* 0 for a logic line */
    bool active_low;
    double rise_us, fall_us; /* from 10 % to 90 % */
    int signal;             /* what switches it */
    double on_lag_us, off_lag_us; /* for a line that the panel drives */
};

/* A panel with commands also has a GPIO for each, which is high for a moment when the command is sent. */
#ifdef PANEL_SEND
#define MARKER_US 500
#define COMMAND_LINE(command) (PANEL_NUM_SIGNALS + (command))
#define SOURCES COMMAND_LINE(PANEL_NO_COMMAND)
#define CALLBACKS set, send, delay
#else
#define SOURCES PANEL_NUM_SIGNALS
#define CALLBACKS set, delay
#endif

static const struct line lines[] = {
#include "lines.inc"
};

#define LINES (sizeof lines / sizeof lines[0])
#define SAMPLE_US 50

struct board {
    long now_us, sampled_us;
    bool on[SOURCES];
    long since_us[SOURCES];
};

static void set(void *context, enum panel_signal signal, bool on)
{
    struct board *board = context;

    board->on[signal] = on;
    board->since_us[signal] = board->now_us;
}

#ifdef PANEL_SEND
static void send(void *context, enum panel_command command)
{
    struct board *board = context;

    board->on[COMMAND_LINE(command)] = true;
    board->since_us[COMMAND_LINE(command)] = board->now_us;
}
#endif

static void print_line(const struct board *board, const struct line *line)
{
    bool on = board->on[line->signal];
    double age = board->sampled_us - board->since_us[line->signal] - (on ? line->on_lag_us : line->off_lag_us);
    double whole = (on ? line->rise_us : line->fall_us) / 0.8;
    double done = age < 0 ? 0 : age >= whole ? 1 : age / whole;
    double height = on ? done : 1 - done;

#ifdef PANEL_SEND
    if (line->signal >= PANEL_NUM_SIGNALS && age > MARKER_US)
        height = 0;
#endif
    if (line->volts == 0)
        printf(",%d", (height > 0.5) != line->active_low);
    else
        printf(",%.4f", line->volts * height);
}

static void delay(void *context, uint32_t microseconds)
{
    struct board *board = context;
    unsigned i;

    board->now_us += microseconds;
    for (; board->sampled_us < board->now_us; board->sampled_us += SAMPLE_US) {
        printf("%.5f", board->sampled_us / 1e6);
        for (i = 0; i < LINES; i++)
            print_line(board, &lines[i]);
        printf("\n");
    }
}

int main(void)
{
    static struct board board;
    unsigned i;

    printf("Time [s]");
    for (i = 0; i < LINES; i++)
        printf(",%s", lines[i].name);
    printf("\n");
    for (i = 0; i < SOURCES; i++)
        board.since_us[i] = -10000000;
    delay(&board, 50000);
    for (i = 0; i < 2; i++) {
        panel_power_on(CALLBACKS, &board);
        delay(&board, 100000);
        panel_power_off(CALLBACKS, &board);
    }
    return 0;
}
