// Between them, these calls need every library that tfun links.
#include <tfun/tfun.h>

#include <iostream>

int main() {
  const auto f = tfun::Function::parse("x + (x*x | 5)");
  const tfun::Report report = tfun::check(f, {.width = 8, .method = tfun::Method::sat});
  const auto family = tfun::Function::parse("x + (x*x | C)");
  std::cout << name(report.single_cycle.verdict) << '\n'
            << tfun::Engine<std::uint64_t>(f, 1)() << '\n'
            << tfun::solve(family, {.property = tfun::Property::single_cycle}).condition << '\n'
            << tfun::plot(f, tfun::ImageFormat::png, {.width = 4}).substr(1, 3) << '\n';
}
