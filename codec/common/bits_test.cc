#include <doctest/doctest.h>

#include <string_view>
#include <vector>

#include "codec/common/bit_reader.h"
#include "codec/common/bit_writer.h"
#include "codec/common/crc.h"
#include "codec/common/huffman.h"

namespace lapwing {
namespace {

TEST_CASE("bits are read most significant first, and as zeros past the end") {
  const std::vector<std::uint8_t> bytes = {0xA5, 0xF0, 0x0F};
  BitReader bits(bytes);
  CHECK(bits.read(3) == 0b101);
  CHECK(bits.read(0) == 0);
  CHECK(bits.read(5) == 0b00101);
  CHECK(bits.read_signed(5) == -2);
  CHECK(bits.read(11) == 0x00F);
  CHECK_FALSE(bits.overrun());
  CHECK(bits.read(32) == 0);
  CHECK(bits.overrun());
  CHECK(bits.bits_left() == -32);
}

TEST_CASE("bits are written most significant first, whatever was written before a clear") {
  BitWriter bits;
  bits.write(0xFFFFFFFF, 29);
  bits.clear();
  bits.write(0xFD, 3);
  bits.write(1, 0);
  bits.write(0x12345678, 32);
  CHECK(std::vector(bits.bytes().begin(), bits.bytes().end()) ==
        std::vector<std::uint8_t>{0xA2, 0x46, 0x8A, 0xCF, 0x00});
}

TEST_CASE("the longest words are written whole, from any position and past the buffer's end") {
  constexpr int kWords = 1000;
  for (int start = 0; start < 8; ++start) {
    BitWriter bits;
    bits.write(0, start);
    bits.write_words(kWords, [](std::size_t i) {
      return BitWriter::Word{0xFEDC'BA98'7654'00 + i % 256, BitWriter::Word::kLongest};
    });
    REQUIRE(bits.position() == start + 56 * kWords);
    BitReader reader(bits.bytes());
    REQUIRE(reader.read(start) == 0);
    for (std::uint32_t i = 0; i < kWords; ++i) {
      REQUIRE(reader.read(32) == 0xFEDCBA98);
      REQUIRE(reader.read(24) == 0x765400 + i % 256);
    }
  }
}

TEST_CASE("CRCs give the catalogued check values") {
  constexpr std::string_view kText = "123456789";
  const std::vector<std::uint8_t> bytes(kText.begin(), kText.end());
  CHECK(kCrc16.update(0, bytes) == 0xFEE8);                            // CRC-16/UMTS
  CHECK(Crc(10, 0x233).update(0, bytes) == 0x199);                     // CRC-10/ATM
  CHECK(Crc(32, 0x04C11DB7).update(0xFFFFFFFF, bytes) == 0x0376E6E7);  // CRC-32/MPEG-2
  BitReader rest(bytes);
  rest.skip(5);
  CHECK(kCrc16.update(kCrc16.update(0, BitReader(bytes), 5), rest, 67) == 0xFEE8);
}

TEST_CASE("Huffman codes decode through the root table and through subtables") {
  const std::vector<Codeword> code = {{0b0, 1},   {0b10, 2},   {0, 0},
                                      {0b110, 3}, {0b1110, 4}, {0b1111, 4}};
  REQUIRE(is_complete_prefix_code(code));
  CHECK_FALSE(is_complete_prefix_code(std::span(code).first(5)));
  const std::vector<std::uint8_t> bytes = {0b1111'0'110, 0b10'1110'00};
  for (const int root_bits : {1, 2, 9}) {
    const HuffmanDecoder decoder(code, root_bits);
    BitReader bits(bytes);
    for (const int symbol : {5, 0, 3, 1, 4}) CHECK(decoder.decode(bits) == symbol);
    CHECK(bits.position() == 14);
  }
}

}  // namespace
}  // namespace lapwing
