/* A picture inside an SVG file: a PNG with a palette, in base 64. Its size does not grow with the mesh, as a rectangle
   for each cell would. The formats are those of RFC 2083, 1950, 1951 (stored blocks only) and 4648. */
#include "io/svg.h"

#include <stdint.h>
#include <string.h>

static unsigned char *PutWord(unsigned char *at, uint32_t word)
{
  for (int shift = 24; shift >= 0; shift -= 8) *at++ = (unsigned char)(word >> shift);
  return at;
}

/* Completes the chunk whose data lie from start + 8 to end with its length, type and CRC. Returns its end. */
static unsigned char *CloseChunk(unsigned char *start, const char type[4], unsigned char *end)
{
  uint32_t crc = 0xFFFFFFFF;

  memcpy(PutWord(start, (uint32_t)(end - start - 8)), type, 4);
  for (const unsigned char *byte = start + 4; byte < end; byte++) {
    crc ^= *byte;
    for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320 : 0);
  }
  return PutWord(end, ~crc);
}

/* A zlib stream with one stored block for each row. */
static unsigned char *PutRows(unsigned char *at, int width, int height, const unsigned char pixels[])
{
  const unsigned size = (unsigned)width + 1;
  uint32_t sum = 1, sum_of_sums = 0;

  *at++ = 0x78;
  *at++ = 0x01;
  for (int j = 0; j < height; j++) {
    const unsigned char header[5] = {j + 1 == height, size & 255, size >> 8, ~size & 255, ~size >> 8 & 255};

    memcpy(at, header, sizeof header);
    at += sizeof header;
    at[0] = 0; /* no filter */
    memcpy(at + 1, pixels + (size_t)j * (size_t)width, (size_t)width);
    for (unsigned i = 0; i < size; i++) {
      sum = (sum + *at++) % 65521;
      sum_of_sums = (sum_of_sums + sum) % 65521;
    }
  }
  return PutWord(at, sum_of_sums << 16 | sum);
}

static void WriteBase64(FILE *file, const unsigned char bytes[], size_t size)
{
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

  for (size_t i = 0; i < size; i += 3) {
    uint32_t group = 0;

    for (size_t k = 0; k < 3; k++) group = group << 8 | (i + k < size ? bytes[i + k] : 0);
    for (size_t k = 0; k < 4; k++) fputc(i + k <= size ? digits[group >> (18 - 6 * k) & 63] : '=', file);
  }
}

PetscErrorCode SvgImage(FILE *file, Box frame, int width, int height, const unsigned char pixels[],
                        const unsigned char palette[3 * 256])
{
  static const unsigned char signature[8] = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1A, '\n'};
  static const unsigned char layout[5] = {8, 3, 0, 0, 0}; /* eight bits, a palette, and no interlacing */
  const size_t colours = 3 * (size_t)256;
  unsigned char *png, *at;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1((size_t)height * ((size_t)width + 6) + colours + 128, &png));
  memcpy(png, signature, sizeof signature);
  at = png + sizeof signature;
  memcpy(PutWord(PutWord(at + 8, (uint32_t)width), (uint32_t)height), layout, sizeof layout);
  at = CloseChunk(at, "IHDR", at + 16 + sizeof layout);
  memcpy(at + 8, palette, colours);
  at = CloseChunk(at, "PLTE", at + 8 + colours);
  at = CloseChunk(at, "IDAT", PutRows(at + 8, width, height, pixels));
  at = CloseChunk(at, "IEND", at + 8);
  fprintf(file,
          "<image x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" preserveAspectRatio=\"none\" "
          "xlink:href=\"data:image/png;base64,",
          frame.x, frame.y, frame.width, frame.height);
  WriteBase64(file, png, (size_t)(at - png));
  fputs("\"/>\n", file);
  PetscCall(PetscFree(png));
  PetscFunctionReturn(PETSC_SUCCESS);
}
