/* Puts your own communication library behind Ketwork's comm plugin "external".
 *
 * Build a shared library that defines ketwork_comm_open, and choose it with { name: "external", soname: "FILE" }. It
 * only carries messages between two ranks: Ketwork builds the collectives and sub-communicators on that, and cuts large
 * data into pieces. This header is all there is: nothing has to be linked. It is C99.
 *
 * Every call comes from the process's main thread. A function that returns a string returns NULL for success, and
 * otherwise the reason, which must last until the next call. */
#ifndef KETWORK_COMM_H
#define KETWORK_COMM_H

#include <stddef.h>
#include <stdint.h>

/* A later version only adds fields at the end of ketwork_comm, so a library works with every later Ketwork. */
#define KETWORK_COMM_VERSION 1

typedef struct ketwork_comm {
  /* KETWORK_COMM_VERSION. */
  uint32_t version;
  /* From 0 to size - 1. */
  int32_t rank;
  int32_t size;
  /* Tags run from 0 to this, which is at least 32767. */
  int32_t max_tag;
  /* Nonzero if `data` may be in a GPU's memory. Otherwise Ketwork copies such data through the host's. */
  int32_t takes_device_memory;

  /* Each starts a message of 0 to 2^30 bytes, sets *request to anything that names it, and returns without waiting.
   * `data` stays valid until `test` says that the message is done. A receive takes the oldest message from that rank
   * with that tag. A rank never names itself, and never has two unfinished sends, or two unfinished receives, with the
   * same rank and tag. */
  const char* (*start_send)(const void* data, size_t bytes, int32_t to, int32_t tag, void** request);
  const char* (*start_receive)(void* data, size_t bytes, int32_t from, int32_t tag, void** request);

  /* Makes progress, without waiting. If the message is done it sets *done to 1 and frees the request. For a receive it
   * then sets *bytes to the length of the message, or, if that did not fit, to any number above the room for it. */
  const char* (*test)(void* request, int32_t* done, size_t* bytes);

  /* Ends all the other ranks, and may end this one. */
  void (*abort)(int32_t exit_code);

  /* The last call, made when every rank has finished. Some requests may be left unfinished. */
  const char* (*close)(void);
} ketwork_comm;

#ifdef __cplusplus
extern "C" {
#endif

/* Yours to define. It is called once: join the job, and set *comm to a table that lasts as long as the process. */
__attribute__((visibility("default"))) const char* ketwork_comm_open(const ketwork_comm** comm);

#ifdef __cplusplus
}
#endif

#endif
