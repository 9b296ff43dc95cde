#define BOOST_TEST_MODULE isoquad
#include <boost/test/unit_test.hpp>
