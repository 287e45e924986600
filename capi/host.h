/* What shim.c needs from the operating system. host_posix.c and host_windows.c each provide it. */
#ifndef HITSUB_HOST_H
#define HITSUB_HOST_H

#ifdef _WIN32
#define PUBLIC __declspec(dllexport)
#define PRIVATE
#else
#define PUBLIC
#define PRIVATE __attribute__((visibility("hidden")))
#endif

/* Each thread has a slot for its latest error: NULL, or text from malloc that is freed when the thread ends. */
PRIVATE char *host_error(void);
PRIVATE void host_set_error(char *text);

/* Whether this process is a fork of the one that loaded the library, and so lacks Go's threads. */
PRIVATE int host_is_fork(void);

/* Whether the limits of the process leave Go the room to start a call. */
PRIVATE int host_has_room(void);

#endif
