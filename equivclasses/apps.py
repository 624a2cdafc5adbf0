from django.apps import AppConfig


class EquivclassesConfig(AppConfig):
    name = "equivclasses"
    verbose_name = "Classes"
