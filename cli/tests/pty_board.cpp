// A Verilated board design behind a pseudo-terminal, which stands in for the USB serial bridge.
//
// Arguments: the host's clocks per bit, which need not be whole, and the number of a host byte to
// send with no stop bit (0 for none). It prints the terminal's path, runs until its standard input
// closes, and then prints the levels of led_ready and led_error.
#include <fcntl.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

int main(int, char** argv) {
    const double bit_clocks = atof(argv[1]);
    const long broken_byte = atol(argv[2]);
    const int pty = posix_openpt(O_RDWR | O_NOCTTY);
    if (pty < 0 || grantpt(pty) || unlockpt(pty)) return perror("pseudo-terminal"), 1;
    // Kept open and raw, so that nothing is echoed or hung up between one host and the next.
    const int host_end = open(ptsname(pty), O_RDWR | O_NOCTTY);
    termios mode;
    tcgetattr(host_end, &mode);
    cfmakeraw(&mode);
    tcsetattr(host_end, TCSANOW, &mode);

    VerilatedContext context;
    context.threads(1);
    context.randReset(2);
    context.randSeed(1);
    Vdut board(&context);

    const long POWER_UP_CLOCKS = 2000, IDLE_CLOCKS = 200000;
    double sending_since = -1, receiving_since = -1;
    unsigned frame_out = 0, frame_in = 0;
    long bits_in = 0, sent = 0, last_activity = 0;
    for (long clock = 0;; clock++) {
        if (clock == POWER_UP_CLOCKS) printf("%s\n", ptsname(pty)), fflush(stdout);

        // A byte follows the last with no gap, as from a real bridge.
        const double frame_end = sending_since + 10 * bit_clocks;
        const bool frame_over = sending_since >= 0 && clock >= frame_end;
        if (frame_over || (sending_since < 0 && clock % 256 == 0)) {
            pollfd inputs[] = {{pty, POLLIN}, {STDIN_FILENO, POLLIN}};
            poll(inputs, 2, clock - last_activity > IDLE_CLOCKS ? -1 : 0);
            if (inputs[1].revents) break;
            unsigned char byte;
            sending_since = -1;
            if (inputs[0].revents && read(pty, &byte, 1) == 1) {
                frame_out = byte << 1 | (++sent != broken_byte) << 9;
                sending_since = frame_over ? frame_end : clock;
                last_activity = clock;
            }
        }
        board.uart_rx = sending_since < 0 || (frame_out >> int((clock - sending_since) / bit_clocks) & 1);

        board.clk = 0;
        board.eval();
        board.clk = 1;
        board.eval();

        if (receiving_since < 0 && !board.uart_tx) receiving_since = last_activity = clock, bits_in = frame_in = 0;
        if (receiving_since >= 0 && clock >= receiving_since + (bits_in + 0.5) * bit_clocks) {
            frame_in |= board.uart_tx << bits_in;
            if (++bits_in == 10) {
                const unsigned char byte = frame_in >> 1;
                const bool framed = (frame_in & 0x201) == 0x200;
                if (framed && write(pty, &byte, 1) != 1) return perror("pseudo-terminal"), 1;
                receiving_since = -1;
            }
        }
    }
    printf("%d %d\n", board.led_ready, board.led_error);
}
