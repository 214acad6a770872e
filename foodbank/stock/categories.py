"""Feeding America's product categories, by the standard kind of food that each belongs to.

Its categories for goods that are not food are left out, so those get a warning and ship as `other`.
"""

import re

# Flowers, compost and pet food are no food for people either, but they do not keep.
_GOODS = re.compile(
    r"\b(non ?foods?|not food|household|hygiene|toiletries|diapers?|nappies|wipes|personal care|"
    r"health (and )?beauty|hb[ac]|cleaning|cleaners?|detergents?|soaps?|shampoo|toothpaste|"
    r"feminine|^paper|toilet paper|clothing|clothes|toys|books|supplies|equipment|furniture)\b"
)
# Some inventory systems cut a category's name to this length, as in MEAT/FISH/POULT.
_SHORT_NAME_LENGTH = 15

# A full name gives examples after its colon. Shorter names that food banks use follow it.
_NAMES = {
    "dry": [
        "Baby Food/Formula",
        "Baby Food",
        "Beverage: Coffee, Tea, Soda, Drinks",
        "Cereal: Hot and Cold",
        "Complete Meal/Entree, Soup",
        "Complete Meal/Entree",
        "Complete Meal",
        "Soup",
        "Dressing: Salad Dressing, Mayonnaise",
        "Dressing",
        "Fruit: Canned and Frozen",
        "Canned Fruit",
        "Grain: Flour, Corn Meal, Matzo Meal",
        "Juice: 100% Fruit or Vegetable",
        "Mixed and Assorted Food",
        "Mixed and Assorted",
        "Assorted Food",
        "Nutritional Aid: Drinks, Vitamins, Diet Supplements",
        "Nutritional Aid",
        "Pasta: Macaroni, Spaghetti, Noodles",
        "Protein - Non-Meat: Peanut Butter, Beans, Eggs, Pork & Beans, Nuts",
        "Protein - Non-Meat",
        "Non-Meat Protein",
        "Salvage - Unsorted",
        "Salvage",
        "Snack Food/Cookies: Candy, Crackers, Marshmallows",
        "Snack Food/Cookies",
        "Snack Food",
        "Spice/Condiment/Sauce: Herbs, Salt, Sugar, Mixes, Vinegar, Extracts, Mustard, Syrup, "
        "Gravy, Jelly, Sauces, Salad Oil",
        "Spice/Condiment/Sauce",
        "Spice/Condiment",
        "Vegetables - Canned & Frozen",
        "Canned Vegetables",
    ],
    "bakery": [
        "Bread/Bakery: Bread, Biscuits, Rolls, Batter, Tortillas, Pie Crusts",
        "Dessert: Cakes, Pies, Pudding, Frozen Confections",
        "Dessert",
    ],
    "produce": ["Fresh Fruits/Vegetables"],
    "chilled": [
        "Dairy: Yogurt, Cheese, Milk, Butter, Sour Cream, Ice Cream",
        "Dough - Uncooked",
        "Dough",
        "Non-Dairy Dairy Substitute",
        "Non-Dairy",
        "Prepared and Perishable Food",
    ],
    "frozen": ["Meat/Fish/Poultry"],
}


def feeding_america_categories(kind: str) -> tuple[str, ...]:
    """Return the categories of a standard kind, each whole and cut short."""
    names = _NAMES[kind]
    return tuple(dict.fromkeys([*names, *(name[:_SHORT_NAME_LENGTH].strip() for name in names)]))


def names_goods(text: str) -> bool:
    """Say whether a category or a name is that of goods which are not food, and which keep."""
    return bool(_GOODS.search(" ".join(re.findall(r"[^\W_]+", text.casefold()))))
